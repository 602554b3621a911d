/* Scales a picture up and down with stb's filters. */
#include "bench.h"
#define STB_IMAGE_RESIZE_IMPLEMENTATION
#include <stb/stb_image_resize.h>

int main(int argc, char **argv) {
    int side = choose_size(argc, 960, 32);
    unsigned char *picture = random_picture(side, side);
    unsigned char *scaled = allocate((size_t)side * side, 12);
    for (int eighths = 3; eighths <= 12; eighths += 3) {
        int to = side * eighths / 8;
        if (eighths % 2)
            stbir_resize_uint8(picture, side, side, 0, scaled, to, to, 0, 3);
        else
            stbir_resize_uint8_srgb(picture, side, side, 0, scaled, to, to, 0, 3, -1, 0);
        record_bytes(scaled, (size_t)to * to * 3);
    }
    return report();
}
