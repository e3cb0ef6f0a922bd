/* bench-z80ex PROGRAM.COM [ARG]: the rival of `pxemu run`, and as lean as libz80ex allows.
 *
 * Memory is one array, and there are no banks, interrupts or deadlines. The CP/M is console.z80,
 * which comes here through ports, so that nothing is tested between instructions. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <z80ex/z80ex.h>

enum {
    TAIL_ADDRESS = 0x80,
    TAIL_ROOM = 0x7F,
    PROGRAM_ADDRESS = 0x100,
    STACK_ADDRESS = 0xDC00, /* on a zero word, under the BDOS */
    END_PORT = 1,
    EXIT_USAGE = 2,
};

static uint8_t ram[0x10000];

static uint8_t read_memory(Z80EX_CONTEXT *cpu, uint16_t address, int m1, void *context) {
    (void)cpu, (void)m1, (void)context;
    return ram[address];
}

static void write_memory(Z80EX_CONTEXT *cpu, uint16_t address, uint8_t value, void *context) {
    (void)cpu, (void)context;
    ram[address] = value;
}

static uint8_t read_key(Z80EX_CONTEXT *cpu, uint16_t port, void *context) {
    (void)cpu, (void)port, (void)context;
    int key = getchar();
    if (key == EOF) {
        exit(EXIT_SUCCESS);
    }
    return key == '\n' ? '\r' : (uint8_t)key;
}

static void print_or_end(Z80EX_CONTEXT *cpu, uint16_t port, uint8_t value, void *context) {
    (void)cpu, (void)context;
    if ((uint8_t)port == END_PORT) {
        exit(EXIT_SUCCESS);
    }
    putchar_unlocked(value);
}

static void load(const char *path, size_t address, size_t end) {
    FILE *file = fopen(path, "rbe");
    if (!file || fread(ram + address, 1, end - address, file) == 0) {
        fprintf(stderr, "bench-z80ex: %s: cannot read a program there\n", path);
        exit(EXIT_USAGE);
    }
    fclose(file);
}

int main(int argc, char **argv) {
    if (argc < 2 || argc > 3) {
        fputs("usage: bench-z80ex PROGRAM.COM [ARG]\n", stderr);
        return EXIT_USAGE;
    }
    load(GUESTS_FOLDER "/console.bin", 0, sizeof ram);
    load(argv[1], PROGRAM_ADDRESS, STACK_ADDRESS);
    if (argc == 3) {
        char *tail = (char *)ram + TAIL_ADDRESS + 1;
        snprintf(tail, TAIL_ROOM, " %s", argv[2]);
        ram[TAIL_ADDRESS] = (uint8_t)strlen(tail);
    }
    Z80EX_CONTEXT *cpu = z80ex_create(read_memory, NULL, write_memory, NULL, read_key, NULL,
                                      print_or_end, NULL, NULL, NULL);
    z80ex_set_reg(cpu, regPC, PROGRAM_ADDRESS);
    z80ex_set_reg(cpu, regSP, STACK_ADDRESS);
    for (;;) {
        z80ex_step(cpu);
    }
}
