/*
 * The thermostat of sim/thermostat as firmware. This one file builds for the host, where it runs in lockstep with
 * the bench, and for an ARM board. Only the header that provides the timer and the UART differs.
 */
#include <stdbool.h>

#ifdef BOARD_MPS2
#include "mps2-an385/board.h"
#else
#include "hilbench.h"
#endif

#define MS UINT64_C(1000)
#define NEVER UINT64_MAX
#define REPLY_DELAY (5 * MS)
#define FIRST_REPORT (110 * MS)
#define REPORT_PERIOD (500 * MS)
#define HEATER_LIMIT (10 * 60 * 1000 * MS)

enum { PING = 1, PONG, STATUS, HEAT, ALARM };
enum { IDLE, HEATING };
/* Temperatures are in hundredths of a degree. */
enum { ROOM = 2000, HEATING_STEP = 50, HOTTEST = 8000 };
enum { HEADER_SIZE = 2, CRC_SIZE = 2, LONGEST_PACKET = 16, MOST_REPLIES = 64 };

/* ---- Packets: an id, a counter, big-endian fields and a CRC, in a COBS frame. ---- */

static uint16_t crc16(const uint8_t *bytes, size_t size) {
  uint16_t crc = 0xFFFF;
  while (size--) {
    crc ^= (uint16_t)(*bytes++ << 8);
    for (int bit = 0; bit < 8; bit++) crc = (uint16_t)(crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1);
  }
  return crc;
}

static void put(uint8_t *to, uint64_t value, size_t size) {
  for (; size > 0; value >>= 8) to[--size] = (uint8_t)value;
}

static uint32_t get(const uint8_t *from, size_t size) {
  uint32_t value = 0;
  while (size--) value = value << 8 | *from++;
  return value;
}

/* No packet has more than 8 bytes of fields, so they come as one number. */
static void send_packet(uint8_t id, uint64_t fields, size_t fields_size) {
  static uint8_t seq;
  uint8_t frame[LONGEST_PACKET + 2];
  uint8_t *packet = frame + 1;
  size_t size = HEADER_SIZE + fields_size;

  packet[0] = id;
  packet[1] = seq++;
  put(packet + HEADER_SIZE, fields, fields_size);
  put(packet + size, crc16(packet, size), CRC_SIZE);
  size += CRC_SIZE;

  /* COBS in place: the spare first byte, and each zero, become the distance to the next zero. */
  packet[size] = 0;
  for (size_t zero = 0, at = 1; at <= size + 1; at++) {
    if (frame[at] != 0) continue;
    frame[zero] = (uint8_t)(at - zero);
    zero = at;
  }
  hil_uart_write(frame, size + 2);
}

/* Takes one byte. When it completes a sound packet, points `packet` at it and returns its size without the CRC. */
static size_t deframe(uint8_t byte, const uint8_t **packet) {
  static uint8_t frame[LONGEST_PACKET + 1];
  static size_t received;

  if (byte != 0) {
    if (received < sizeof frame) frame[received] = byte;
    if (received <= sizeof frame) received++;
    return 0;
  }
  const size_t size = received;
  received = 0;
  if (size < 1 + HEADER_SIZE + CRC_SIZE || size > sizeof frame) return 0;

  size_t zero = 0;
  while (zero < size) {
    const size_t distance = frame[zero];
    frame[zero] = 0;
    zero += distance;
  }
  *packet = frame + 1;
  return zero == size && crc16(*packet, size - 1) == 0 ? size - 1 - CRC_SIZE : 0;
}

/* ---- The thermostat. ---- */

static int celsius = ROOM, goal = ROOM;
static uint64_t report_due, alarm_due = NEVER;
static struct reply {
  uint64_t due;
  uint32_t token;
} replies[MOST_REPLIES];
static unsigned replies_queued, replies_sent;

static uint64_t earlier(uint64_t a, uint64_t b) { return a < b ? a : b; }
static int lower(int a, int b) { return a < b ? a : b; }

static uint64_t reply_due(void) {
  return replies_sent == replies_queued ? NEVER : replies[replies_sent % MOST_REPLIES].due;
}

static void obey(const uint8_t *packet, size_t size) {
  const uint8_t *fields = packet + HEADER_SIZE;
  if (packet[0] == PING && size == HEADER_SIZE + 4 && replies_queued - replies_sent < MOST_REPLIES) {
    replies[replies_queued++ % MOST_REPLIES] = (struct reply){hil_now_us() + REPLY_DELAY, get(fields, 4)};
  } else if (packet[0] == HEAT && size == HEADER_SIZE + 2) {
    goal = (int16_t)get(fields, 2);
    alarm_due = hil_now_us() + HEATER_LIMIT;
  }
}

static void do_what_is_due(uint64_t now) {
  if (alarm_due <= now) {
    alarm_due = NEVER;
    if (celsius < goal) send_packet(ALARM, now, 8);
  }
  if (report_due <= now) {
    report_due += REPORT_PERIOD;
    if (celsius < goal) celsius = lower(celsius + HEATING_STEP, lower(goal, HOTTEST));
    send_packet(STATUS, (uint32_t)celsius << 8 | (celsius < goal ? HEATING : IDLE), 3);
  }
  while (reply_due() <= now) send_packet(PONG, replies[replies_sent++ % MOST_REPLIES].token, 4);
}

int main(void) {
  report_due = hil_now_us() + FIRST_REPORT;
  while (true) {
    uint8_t byte;
    while (hil_uart_read(&byte, 1) > 0) {
      const uint8_t *packet;
      const size_t size = deframe(byte, &packet);
      if (size > 0) obey(packet, size);
    }
    do_what_is_due(hil_now_us());
    hil_wait(earlier(report_due, earlier(alarm_due, reply_due())));
  }
}
