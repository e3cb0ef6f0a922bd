/* The PX-4's two ways to the floppy units: the ROM's entries, and the ART on the SIO port. */
#include "tests/support/probe.h"

enum {
    PACKET = 0xC000,
    EPSPSND = 0x0030,
    EPSPRCV = 0x0033,
    ACK = 0x06,
};

static void insert_floppy(void) {
    struct error error;
    struct pxemu_image *image = pxemu_image_new("disk.d88", NULL, &error);
    ck_assert(image && pxemu_image_put(image, 0, "NOTE.TXT", &(struct buffer){0}, &error) &&
              pxemu_image_commit(image, &error));
    pxemu_image_close(image);
    rig_insert(3, "disk.d88");
}

static struct registers call(uint16_t entry, uint8_t a) {
    return probe_callx(0xFF, entry, (struct registers){.a = a, .hl = PACKET});
}

START_TEST(the_rom_reads_a_record_and_formats_a_disk) {
    probe_start(NULL);
    POKE(PACKET, 0, 0x31, 0x23, 0x77, 2, 1, 4, 1);
    ck_assert(!(call(EPSPSND, 1).f & Z80_Z));
    insert_floppy();
    ck_assert(call(EPSPSND, 1).f & Z80_Z);
    assert_ram(PACKET, 1, 0x23, 0x31, 0x77, 0x80, 0, 'N', 'O', 'T', 'E');
    POKE(PACKET, 0, 0x31, 0x23, 0x7C, 0, 1);
    ck_assert_uint_eq(call(EPSPSND, 0).a, 0);
    for (size_t track = 0; track < 40; track++) {
        ck_assert_uint_eq(call(EPSPRCV, 0).a, 0);
    }
    assert_ram(PACKET + 5, 0xFF, 0xFF, 0);
    ck_assert_uint_ne(call(EPSPRCV, 0).a, 0);
    rig_begin_call(0, (struct registers){0});
    rig_type("DIR D:\r");
    rig_expect("NO FILE");
}

static uint8_t receive(void) {
    for (size_t waited = 0; !(IN(0x15) & 0x02); waited++) {
        ck_assert_uint_lt(waited, 10);
        rig_wait_ms(1);
    }
    return IN(0x14);
}

/* Gives the sum of the bytes. */
static uint8_t send(const uint8_t *bytes, size_t count) {
    uint8_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        OUT(0x14, bytes[i]);
        sum = (uint8_t)(sum + bytes[i]);
        rig_wait_ms(1);
    }
    return sum;
}

#define SEND(...) send((uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))

static void send_checksum(uint8_t sum) {
    SEND((uint8_t)-sum);
    ck_assert_uint_eq(receive(), ACK);
}

static void receive_block(uint8_t *block, size_t size) {
    uint8_t sum = 0;
    for (size_t i = 0; i < size; i++) {
        sum = (uint8_t)(sum + (block[i] = receive()));
    }
    ck_assert_uint_eq(sum, 0);
    SEND(ACK);
}

START_TEST(a_foreign_rom_reads_a_record_over_the_wire) {
    uint8_t block[132];
    probe_start_bare(NULL);
    insert_floppy();
    OUT(0x00, 0xB0);
    OUT(0x18, 0x04);
    OUT(0x15, 0x04);
    OUT(0x16, 0x05);
    SEND(0x04, 0x31, 0x31, 0x23, 0x05);
    ck_assert_uint_eq(receive(), ACK);
    send_checksum(SEND(0x01, 0, 0x31, 0x23, 0x77, 2));
    send_checksum(SEND(0x02, 1, 4, 1, 0x03));
    SEND(0x04);
    receive_block(block, 7);
    ck_assert_mem_eq(block, "\x01\x01\x23\x31\x77\x80", 6);
    receive_block(block, sizeof block);
    ck_assert_mem_eq(block, "\002\000NOTE    TXT", 13);
    ck_assert_uint_eq(receive(), 0x04);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_rom_reads_a_record_and_formats_a_disk);
    tcase_add_test(tests, a_foreign_rom_reads_a_record_over_the_wire);
}
