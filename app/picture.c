#include "app/picture.h"

#include <png.h>

#include "media/host_file.h"

enum {
    PICTURE_LIMIT = 4 << 20
};

bool picture_save(const uint8_t *pixels, uint32_t width, uint32_t height, bool colour,
                  const char *path, struct error *error) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = width,
                       .height = height,
                       .format = colour ? PNG_FORMAT_RGB : PNG_FORMAT_GRAY};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    struct buffer file = {0};
    bool saved = buffer_extend(&file, size) &&
                         png_image_write_to_memory(&image, file.data, &size, 0, pixels, 0, NULL)
                     ? host_file_replace(path, file.data, size, error)
                     : error_set(error, "%s: out of memory", path);
    buffer_free(&file);
    return saved;
}

bool picture_save_lcd(struct pxemu *machine, const char *path, struct error *error) {
    struct pxemu_lcd lcd;
    uint8_t pixels[3 * sizeof lcd.dots];
    bool has_colours = pxemu_has_colours(machine);
    pxemu_lcd(machine, &lcd);
    for (uint32_t i = 0; i < lcd.width * lcd.height; i++) {
        uint8_t dot = lcd.dots[i / lcd.width][i % lcd.width];
        for (uint32_t part = 0; has_colours && part < 3; part++) {
            pixels[3 * i + part] = (uint8_t)(pxemu_colour(dot) >> (16 - 8 * part));
        }
        if (!has_colours) {
            pixels[i] = dot ? 0 : UINT8_MAX;
        }
    }
    return picture_save(pixels, lcd.width, lcd.height, has_colours, path, error);
}

static bool read_pixels(const char *path, const struct pxemu_lcd *lcd, png_image *image,
                        uint8_t *pixels, struct error *error) {
    struct buffer file = {0};
    bool is_read = host_file_read(path, PICTURE_LIMIT, &file, error);
    bool is_png = is_read && png_image_begin_read_from_memory(image, file.data, file.size);
    image->format = PNG_FORMAT_RGB;
    if (is_png && image->width == lcd->width && image->height == lcd->height) {
        is_png = png_image_finish_read(image, &(png_color){UINT8_MAX, UINT8_MAX, UINT8_MAX}, pixels,
                                       0, NULL);
    }
    is_read = is_read && (is_png || error_set(error, "%s: this is not a sound PNG file: %s", path,
                                              image->message));
    png_image_free(image);
    buffer_free(&file);
    return is_read;
}

enum likeness picture_compare_lcd(struct pxemu *machine, const char *path, struct error *error) {
    png_image image = {.version = PNG_IMAGE_VERSION};
    struct pxemu_lcd lcd;
    uint8_t pixels[3 * sizeof lcd.dots] = {0};
    uint32_t differences = 0;
    uint32_t first = 0;
    pxemu_lcd(machine, &lcd);
    if (!read_pixels(path, &lcd, &image, pixels, error)) {
        return PICTURE_UNUSABLE;
    }
    if (image.width != lcd.width || image.height != lcd.height) {
        error_set(error, "%s has %u x %u pixels, and the screen %u x %u", path, image.width,
                  image.height, lcd.width, lcd.height);
        return PICTURE_DIFFERS;
    }
    for (uint32_t i = lcd.width * lcd.height; i-- > 0;) {
        const uint8_t *pixel = pixels + 3 * (size_t)i;
        uint8_t dot = lcd.dots[i / lcd.width][i % lcd.width];
        bool is_same =
            pxemu_has_colours(machine)
                ? pxemu_colour(dot) == (uint32_t)(pixel[0] << 16 | pixel[1] << 8 | pixel[2])
                : (dot != 0) == (pixel[0] + pixel[1] + pixel[2] < 3 * UINT8_MAX / 2);
        differences += !is_same;
        first = is_same ? first : i;
    }
    error_set(error,
              "the screen differs from %s in %u dots, the first at %u,%u, in row %u and column %u",
              path, differences, first % lcd.width, first / lcd.width,
              first / lcd.width / PXEMU_CELL_HEIGHT + 1, first % lcd.width / PXEMU_CELL_WIDTH + 1);
    return differences == 0 ? PICTURE_SAME : PICTURE_DIFFERS;
}
