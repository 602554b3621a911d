/* Encodes a picture as JPEG and decodes it again, with stb.
 *
 * stb's encoder shifts bits out of a signed int, which gcc and tinsmith both define.
 */
#include "bench.h"
#define STBI_NO_SIMD
#define STBI_NO_THREAD_LOCALS
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_ONLY_JPEG
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>

struct buffer { unsigned char *bytes; int size; };

static void append(void *context, void *data, int size) {
    struct buffer *buffer = context;
    for (int i = 0; i < size; i++)
        buffer->bytes[buffer->size++] = ((unsigned char *)data)[i];
}

int main(int argc, char **argv) {
    int side = choose_size(argc, 768, 48);
    unsigned char *picture = random_picture(side, side);
    struct buffer file = {allocate(side * side + 1024, 8), 0};
    for (int quality = 65; quality <= 95; quality += 30) {
        file.size = 0;
        stbi_write_jpg_to_func(append, &file, side, side, 3, picture, quality);
        for (int channels = 1; channels <= 4; channels++) {
            int width, height, found;
            unsigned char *pixels =
                stbi_load_from_memory(file.bytes, file.size, &width, &height, &found, channels);
            record_bytes(pixels, (size_t)width * height * channels);
            stbi_image_free(pixels);
        }
    }
    return report();
}
