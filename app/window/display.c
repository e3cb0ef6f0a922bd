#include "app/window/display.h"

#include <math.h>

#include "app/picture.h"
#include "app/window/font.h"
#include "app/window/surface.h"

enum {
    SMALLEST_WIDTH = 280,
    SMALLEST_HEIGHT = 84,
};

static const float share_of_desktop = 0.9F;
static const float usual_desktop_height = 1080;

static bool driver_is(const char *name) {
    return strcmp(SDL_GetCurrentVideoDriver(), name) == 0;
}

bool display_open(struct display *display, struct error *error) {
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    if (SDL_Init(SDL_INIT_VIDEO) != 0) {
        return error_set(error, "%s", SDL_GetError());
    }
    /* SDL's last resort is a window that nobody can see. */
    if ((driver_is("offscreen") || driver_is("dummy")) && !SDL_GetHint("SDL_VIDEODRIVER")) {
        return error_set(error, "no display answers");
    }
    /* X takes a few changed pixels as they are, where OpenGL would draw a whole frame. */
    if (driver_is("x11")) {
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    }
    display->window = SDL_CreateWindow(
        "pxemu", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, SMALLEST_WIDTH, SMALLEST_HEIGHT,
        SDL_WINDOW_HIDDEN | SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (!display->window) {
        return error_set(error, "%s", SDL_GetError());
    }
    SDL_SetWindowMinimumSize(display->window, SMALLEST_WIDTH, SMALLEST_HEIGHT);
    display->lettering = font_open(FONT_SANS);
    return true;
}

void display_close(struct display *display) {
    font_close(&display->lettering);
    free(display->canvas.pixels);
    if (display->window) {
        SDL_DestroyWindow(display->window);
    }
    SDL_Quit();
}

bool display_is_full_screen(const struct display *display) {
    return SDL_GetWindowFlags(display->window) & SDL_WINDOW_FULLSCREEN;
}

/* A large desktop gets a larger window, with dots of whole pixels; a small one gets what fits. */
static float first_scale(const struct skin *skin, SDL_Rect desktop) {
    float fit = fminf((float)desktop.w / skin->width, (float)desktop.h / skin->height);
    float larger = floorf((float)desktop.h / usual_desktop_height * skin->dot) / skin->dot;
    return fminf(fmaxf(larger, 1), fit * share_of_desktop);
}

void display_use(struct display *display, const struct skin *skin) {
    SDL_Window *window = display->window;
    SDL_Rect desktop = {.w = 1920, .h = 1080};
    SDL_GetDisplayUsableBounds(SDL_GetWindowDisplayIndex(window), &desktop);
    if (!display->stage.skin) {
        float scale = first_scale(skin, desktop);
        SDL_SetWindowSize(window, (int)lroundf(skin->width * scale),
                          (int)lroundf(skin->height * scale));
        SDL_SetWindowPosition(window, SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED);
        SDL_ShowWindow(window);
    } else if (!(SDL_GetWindowFlags(window) & (SDL_WINDOW_FULLSCREEN | SDL_WINDOW_MAXIMIZED))) {
        int width = 0;
        SDL_GetWindowSize(window, &width, NULL);
        float height = (float)width * skin->height / skin->width;
        SDL_SetWindowSize(window, width,
                          (int)lroundf(fminf(height, (float)desktop.h * share_of_desktop)));
    }
    display->stage.skin = skin;
    display->stale = true;
}

/* Painting */

static struct area all_of(const struct canvas *canvas) {
    return (struct area){0, 0, canvas->width, canvas->height};
}

/* Paints an area, and adds it to `painted`. */
static void paint(struct display *display, struct area area, const struct scene *scene,
                  struct area *painted) {
    struct canvas *canvas = &display->canvas;
    canvas->clip = area_common(area, all_of(canvas));
    if (!area_is_empty(canvas->clip)) {
        stage_paint(&display->stage, canvas, scene);
        overlay_paint(&display->overlay, canvas, &display->stage);
        *painted = area_joined(*painted, canvas->clip);
    }
}

static struct area notice_area(const struct display *display) {
    return overlay_notice_area(&display->overlay, &display->canvas, &display->stage);
}

static struct area paint_changes(struct display *display, const struct scene *scene,
                                 const struct overlay *overlay) {
    struct area painted = {0};
    if (display->stale || overlay->help != display->overlay.help) {
        display->stale = false;
        display->overlay = *overlay;
        paint(display, all_of(&display->canvas), scene, &painted);
        return painted;
    }
    if (strcmp(overlay->notice.text, display->overlay.notice.text) != 0) {
        struct area before = notice_area(display);
        display->overlay = *overlay;
        paint(display, area_joined(before, notice_area(display)), scene, &painted);
    }
    for (size_t part = 0; part < display->stage.skin->part_count; part++) {
        paint(display, stage_change(&display->stage, part, &display->scene, scene), scene,
              &painted);
    }
    return painted;
}

bool display_show(struct display *display, const struct scene *scene,
                  const struct overlay *overlay) {
    struct canvas *canvas = &display->canvas;
    if (!surface_fit(display->window, canvas, &display->stale)) {
        return false;
    }
    display->stage =
        stage_set(display->stage.skin, &display->lettering, canvas->width, canvas->height);
    struct area painted = paint_changes(display, scene, overlay);
    if (area_is_empty(painted)) {
        return false;
    }
    display->scene = *scene;
    surface_send(display->window, canvas, painted);
    return true;
}

const struct part *display_part_at(const struct display *display, int32_t x, int32_t y) {
    int width = 1;
    int height = 1;
    SDL_GetWindowSize(display->window, &width, &height);
    return stage_part_at(&display->stage, x * display->canvas.width / width,
                         y * display->canvas.height / height);
}

bool display_save(struct display *display, const struct scene *scene, const char *path,
                  struct error *error) {
    struct canvas *canvas = &display->canvas;
    size_t count = (size_t)canvas->width * (size_t)canvas->height;
    uint8_t *bytes = count > 0 ? malloc(3 * count) : NULL;
    if (!bytes) {
        return error_set(error, "%s: out of memory", path);
    }
    canvas->clip = all_of(canvas);
    stage_paint(&display->stage, canvas, scene);
    display->stale = true;
    SDL_ConvertPixels(canvas->width, canvas->height, SDL_PIXELFORMAT_RGB888, canvas->pixels,
                      canvas->width * (int)sizeof *canvas->pixels, SDL_PIXELFORMAT_RGB24, bytes,
                      canvas->width * 3);
    bool saved =
        picture_save(bytes, (uint32_t)canvas->width, (uint32_t)canvas->height, true, path, error);
    free(bytes);
    return saved;
}
