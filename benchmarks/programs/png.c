/* Filters and deflates a picture as PNG, then inflates it again, with stb. */
#include "bench.h"
#define STBI_NO_SIMD
#define STBI_NO_THREAD_LOCALS
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_ONLY_PNG
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>

int main(int argc, char **argv) {
    int side = choose_size(argc, 640, 48), size;
    unsigned char *picture = random_picture(side, side);
    unsigned char *file = stbi_write_png_to_mem(picture, 0, side, side, 3, &size);
    record_bytes(file, size);
    for (int round = 0; round < 8; round++) {
        int width, height, found, channels = 1 + round % 4;
        unsigned char *pixels =
            stbi_load_from_memory(file, size, &width, &height, &found, channels);
        record_bytes(pixels, (size_t)width * height * channels);
        stbi_image_free(pixels);
    }
    return report();
}
