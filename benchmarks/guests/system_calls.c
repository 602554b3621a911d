/* Spends its time in the kernel: small files, the clock, and memory that comes and goes. */
#include "../programs/bench.h"
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

int main(int argc, char **argv) {
    for (int count = choose_size(argc, 10000, 100); count > 0; count--) {
        FILE *file = fopen("scratch", access("scratch", F_OK) ? "w+" : "r+");
        struct stat status;
        fprintf(file, "%08x", random_bits());
        rewind(file);
        record(fgetc(file));
        fclose(file);
        stat("scratch", &status);
        record(status.st_size + (time(NULL) > 0));
        char *page = mmap(0, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        record(++*page);
        munmap(page, 4096);
    }
    return report();
}
