/*
 * A dosing pump with three bugs of the kind that a happy-path suite never meets, for `hilbench explore` to find.
 * Each has its fix beside it: build with -DFIX_RETRY, -DFIX_PARSER or -DFIX_TICK.
 */
#include <stdbool.h>

#include "hilbench.h"

enum { DOSE = 1, ACK, DONE, QUERY, TOTAL };
enum { MS_PER_MILLILITRE = 100, NO_REQUEST = -1 };

/* ---- The board. ---- */

static uint32_t millis(void) { return (uint32_t)(hil_now_us() / 1000); }
static void wait_for_interrupt(void) { hil_wait((hil_now_us() / 1000 + 1) * 1000); }
static void put_byte(uint8_t byte) { hil_uart_write(&byte, 1); }
static bool get_byte(uint8_t *byte) { return hil_uart_read(byte, 1) == 1; }

/* ---- Packets: an id, a request number, a volume and a Fletcher-16 sum, in a SLIP frame. ---- */

enum { END = 0xC0, ESCAPE = 0xDB, ESCAPED_END = 0xDC, ESCAPED_ESCAPE = 0xDD };
enum { CONTENT_SIZE = 4, PACKET_SIZE = 6 };

static uint16_t fletcher16(const uint8_t *content) {
  unsigned low = 0, high = 0;
  for (int at = 0; at < CONTENT_SIZE; at++) {
    low = (low + content[at]) % 255;
    high = (high + low) % 255;
  }
  return (uint16_t)(high << 8 | low);
}

static void send_packet(uint8_t id, uint8_t request, uint16_t millilitres) {
  uint8_t packet[PACKET_SIZE] = {id, request, (uint8_t)(millilitres >> 8), (uint8_t)millilitres};
  const uint16_t sum = fletcher16(packet);
  packet[4] = (uint8_t)(sum >> 8);
  packet[5] = (uint8_t)sum;
  for (int at = 0; at < PACKET_SIZE; at++) {
    const uint8_t byte = packet[at];
    if (byte == END || byte == ESCAPE) put_byte(ESCAPE);
    put_byte(byte == END ? ESCAPED_END : byte == ESCAPE ? ESCAPED_ESCAPE : byte);
  }
  put_byte(END);
}

static void obey(uint8_t id, uint8_t request, uint16_t millilitres);

static void parse(uint8_t byte) {
  static uint8_t packet[PACKET_SIZE];
  static int size;
  static bool escaped, skipping;

  if (byte == END) {
#ifdef FIX_PARSER
    skipping = escaped = false;
#endif
    /* The bug: a frame that is being skipped looks empty, so this returns before the skipping is ended. */
    if (size == 0) return;
    if (size == PACKET_SIZE && fletcher16(packet) == (packet[4] << 8 | packet[5]))
      obey(packet[0], packet[1], (uint16_t)(packet[2] << 8 | packet[3]));
    size = 0;
    skipping = escaped = false;
  } else if (skipping) {
    return;
  } else if (size == PACKET_SIZE) {
    puts("frame too long");
    size = 0;
    skipping = true;
  } else if (byte == ESCAPE) {
    escaped = true;
  } else {
    packet[size++] = !escaped ? byte : byte == ESCAPED_END ? END : ESCAPE;
    escaped = false;
  }
}

/* ---- The pump. ---- */

static bool running;
static uint32_t stop_at;
static uint8_t current_request;
static int last_request = NO_REQUEST;
static uint16_t total;

static void dose(uint8_t request, uint16_t millilitres) {
  send_packet(ACK, request, millilitres);
  if (request == last_request) return; /* A retry: its sender missed the first ACK. */
#ifdef FIX_RETRY
  last_request = request;
#endif
  printf("dosing %u ml\n", (unsigned)millilitres);
  if (!running) stop_at = millis();
  stop_at += (uint32_t)millilitres * MS_PER_MILLILITRE;
  total = (uint16_t)(total + millilitres);
  current_request = request;
  running = true;
}

static void stop_when_due(void) {
#ifdef FIX_TICK
  const bool due = (int32_t)(millis() - stop_at) >= 0;
#else
  /* The bug: after 49.7 days `stop_at` wraps a little before millis() does. */
  const bool due = millis() >= stop_at;
#endif
  if (!running || !due) return;
  running = false;
  /* The bug: a request is noted only here, so a retry that comes while the pump runs counts as a new dose. */
  last_request = current_request;
  send_packet(DONE, current_request, total);
}

static void obey(uint8_t id, uint8_t request, uint16_t millilitres) {
  if (id == DOSE) dose(request, millilitres);
  if (id == QUERY) send_packet(TOTAL, request, total);
}

int main(void) {
  while (true) {
    uint8_t byte;
    while (get_byte(&byte)) parse(byte);
    stop_when_due();
    wait_for_interrupt();
  }
}
