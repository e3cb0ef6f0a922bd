/* Pictures as PNG files. */
#ifndef APP_PICTURE_H
#define APP_PICTURE_H

#include "machine/pxemu.h"

/* The LCD alone, a pixel for each dot, dark on white. */
bool picture_save_lcd(struct pxemu *machine, const char *path, struct error *error);

enum likeness {
    PICTURE_SAME,
    PICTURE_DIFFERS,
    PICTURE_UNUSABLE,
};

/* With any PNG of the LCD's size. Without colours, a pixel is a dot if it is dark. The sentence
 * tells how they differ, or what is wrong with the file. */
enum likeness picture_compare_lcd(struct pxemu *machine, const char *path, struct error *error);

/* `pixels` are rows of bytes with no padding: grey, or red, green and blue. */
bool picture_save(const uint8_t *pixels, uint32_t width, uint32_t height, bool colour,
                  const char *path, struct error *error);

#endif
