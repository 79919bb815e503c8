/*
 * hilbench.h: runs firmware, built for the host, in lockstep with the bench's clock.
 * SPDX-License-Identifier: Apache-2.0
 *
 * Include it in place of the board's UART and timer, in as many C or C++ files as need it. There is nothing to
 * define and nothing to link. Time stands still while the firmware computes, and moves only inside hil_wait and
 * hil_sleep. Call these functions from one thread. The manual is docs/firmware.md.
 */
#ifndef HILBENCH_H
#define HILBENCH_H

/* ISO C only: POSIX headers depend on what was included earlier, and would claim names such as `read` and `alarm`. */
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The firmware's time in microseconds. It starts at the bench file's `uptime`. */
uint64_t hil_now_us(void);

/* Returns at until_us, or as soon as a byte is waiting on any UART. UINT64_MAX waits for a byte alone. */
void hil_wait(uint64_t until_us);

/* A busy delay: bytes arrive but do not wake it. */
void hil_sleep(uint64_t duration_us);

/* Takes up to `max` bytes from the receive FIFO of UART 0, and returns how many. Never blocks. */
size_t hil_uart_read(void *buffer, size_t max);

/* Queues bytes on UART 0, which sends them at its line rate. Never blocks. */
void hil_uart_write(const void *data, size_t n);

/* The same for any UART, from 0 to HIL_UARTS - 1. */
#define HIL_UARTS 8
size_t hil_uart_read_from(unsigned uart, void *buffer, size_t max);
void hil_uart_write_to(unsigned uart, const void *data, size_t n);

/* ---- The rest is private. src/links/lockstep/messages.ts describes what it exchanges with the bench. ---- */

/* Every file that includes this header defines the same weak symbols, and the linker keeps one of each. */
#define HIL_SHARED_ __attribute__((weak))
#ifdef __cplusplus
#define HIL_AS_(type, value) static_cast<type>(value)
#else
#define HIL_AS_(type, value) ((type)(value))
#endif

enum {
  HIL_VERSION_ = 1,
  HIL_FIFO_SIZE_ = 65536,
  HIL_HEAD_SIZE_ = 20,
  HIL_MESSAGE_SIZE_ = 512, /* Every system writes this much to a pipe in one piece. */
  HIL_MOST_WAKES_ALONE_ = 1024,
  HIL_MOST_POLLS_ = 20000000
};

struct hil_fifo_ {
  size_t first, count;
  unsigned char bytes[HIL_FIFO_SIZE_];
};

struct hil_state_ {
  FILE *from_bench, *to_bench;
  uint64_t now;
  uint64_t quiet_until; /* Nothing else happens on the bench up to this time. */
  unsigned wakes_alone;
  unsigned long polls; /* Calls that brought nothing new, since time last moved. */
  int ending;
  struct hil_fifo_ fifos[HIL_UARTS];
};

extern struct hil_state_ hil_;
HIL_SHARED_ struct hil_state_ hil_;

/* What was printed just before a crash matters most, so none of it may wait in a buffer. */
__attribute__((constructor)) static void hil_unbuffer_(void) { setvbuf(stdout, NULL, _IONBF, 0); }

/* The scenario is over. A normal exit lets coverage tools write their files. */
static void hil_end_(void) {
  if (hil_.ending) _Exit(0);
  hil_.ending = 1;
  exit(0);
}

static void hil_pack_(unsigned char *hil_to, uint64_t hil_value, size_t hil_size) {
  for (; hil_size > 0; hil_size--, hil_value >>= 8) *hil_to++ = HIL_AS_(unsigned char, hil_value & 0xFF);
}

static void hil_send_(char hil_kind, uint64_t hil_value, const void *hil_data, size_t hil_size) {
  unsigned char hil_message[HIL_MESSAGE_SIZE_] = {0xF5, 0x00, 0xC1, 'h', 'i', 'l', 0xFE, 0x1B, 0xC0};
  hil_message[9] = HIL_AS_(unsigned char, hil_kind);
  hil_pack_(hil_message + 10, hil_size, 2);
  hil_pack_(hil_message + 12, hil_value, 8);
  memcpy(hil_message + HIL_HEAD_SIZE_, hil_data, hil_size);
  fflush(stdout); /* In case the firmware has given it a buffer again. */
  while (fwrite(hil_message, HIL_HEAD_SIZE_ + hil_size, 1, hil_.to_bench) != 1) clearerr(hil_.to_bench);
}

static uint64_t hil_receive_(unsigned hil_size) {
  uint64_t hil_value = 0;
  unsigned hil_done = 0;
  while (hil_done < hil_size) {
    int hil_byte = getc(hil_.from_bench);
    if (hil_byte != EOF) hil_value |= HIL_AS_(uint64_t, hil_byte) << 8 * hil_done++;
    else if (feof(hil_.from_bench)) hil_end_();
    else clearerr(hil_.from_bench); /* A signal interrupted the read. */
  }
  return hil_value;
}

/* Hands the turn to the bench, and takes the time and the new bytes when it comes back. */
static void hil_yield_(char hil_kind, uint64_t hil_value) {
  unsigned char hil_counts[4 * HIL_UARTS];
  size_t hil_uart;
  for (hil_uart = 0; hil_uart < HIL_UARTS; hil_uart++) hil_pack_(hil_counts + 4 * hil_uart, hil_.fifos[hil_uart].count, 4);
  hil_send_(hil_kind, hil_value, hil_counts, sizeof hil_counts);
  hil_.now = hil_receive_(8);
  hil_.quiet_until = hil_receive_(8);
  while ((hil_uart = HIL_AS_(unsigned char, hil_receive_(1))) < HIL_UARTS) {
    struct hil_fifo_ *hil_fifo = &hil_.fifos[hil_uart];
    uint64_t hil_left;
    for (hil_left = hil_receive_(4); hil_left > 0; hil_left--)
      hil_fifo->bytes[(hil_fifo->first + hil_fifo->count++) % HIL_FIFO_SIZE_] = HIL_AS_(unsigned char, hil_receive_(1));
  }
  hil_.wakes_alone = 0;
  hil_.polls = 0;
}

static void hil_attach_(void) {
  const char *hil_from, *hil_to;
  if (hil_.to_bench) return;
  hil_from = getenv("HILBENCH_FROM_BENCH");
  hil_to = getenv("HILBENCH_TO_BENCH");
  if (!hil_from || !hil_to || !(hil_.from_bench = fopen(hil_from, "rb")) || !(hil_.to_bench = fopen(hil_to, "wb"))) {
    fputs("This program runs under hilbench: name it as a device's `firmware:` in the bench file.\n", stderr);
    _Exit(2);
  }
  setvbuf(hil_.to_bench, NULL, _IONBF, 0);
  hil_yield_('H', HIL_VERSION_);
}

/* Polling cannot end while time stands still, so tell the bench what is polled. */
static void hil_poll_(const char *hil_what) {
  if (++hil_.polls == HIL_MOST_POLLS_) hil_send_('P', 0, hil_what, strlen(hil_what));
}

static void hil_pause_(char hil_kind, uint64_t hil_until) {
  if (hil_until > hil_.quiet_until || ++hil_.wakes_alone > HIL_MOST_WAKES_ALONE_) {
    hil_yield_(hil_kind, hil_until);
    return;
  }
  /* No byte can come before then, so there is no need to wait for the bench's answer. */
  hil_send_('T', hil_until, "", 0);
  hil_.now = hil_until;
  hil_.polls = 0;
}

static void hil_check_uart_(unsigned hil_uart) {
  hil_attach_();
  if (hil_uart < HIL_UARTS) return;
  fprintf(stderr, "hilbench.h: there is no UART %u. They are numbered from 0 to %d.\n", hil_uart, HIL_UARTS - 1);
  abort();
}

HIL_SHARED_ uint64_t hil_now_us(void) {
  hil_attach_();
  hil_poll_("hil_now_us");
  return hil_.now;
}

HIL_SHARED_ void hil_wait(uint64_t hil_until) {
  size_t hil_uart, hil_waiting = 0;
  hil_attach_();
  for (hil_uart = 0; hil_uart < HIL_UARTS; hil_uart++) hil_waiting += hil_.fifos[hil_uart].count;
  if (hil_waiting > 0) hil_poll_("hil_wait while a byte that it does not read is waiting");
  else if (hil_until <= hil_.now) hil_poll_("hil_wait with a time that has already come");
  else hil_pause_('W', hil_until);
}

HIL_SHARED_ void hil_sleep(uint64_t hil_duration) {
  uint64_t hil_until;
  hil_attach_();
  hil_until = hil_.now + hil_duration;
  if (hil_duration == 0) hil_poll_("hil_sleep(0)");
  else hil_pause_('S', hil_until > hil_.now ? hil_until : ~HIL_AS_(uint64_t, 0));
}

HIL_SHARED_ size_t hil_uart_read_from(unsigned hil_uart, void *hil_buffer, size_t hil_max) {
  struct hil_fifo_ *hil_fifo;
  size_t hil_done;
  hil_check_uart_(hil_uart);
  hil_fifo = &hil_.fifos[hil_uart];
  for (hil_done = 0; hil_done < hil_max && hil_fifo->count > 0; hil_done++, hil_fifo->count--) {
    HIL_AS_(unsigned char *, hil_buffer)[hil_done] = hil_fifo->bytes[hil_fifo->first];
    hil_fifo->first = (hil_fifo->first + 1) % HIL_FIFO_SIZE_;
  }
  if (hil_done == 0) hil_poll_("hil_uart_read");
  return hil_done;
}

HIL_SHARED_ void hil_uart_write_to(unsigned hil_uart, const void *hil_data, size_t hil_size) {
  const size_t hil_most = HIL_MESSAGE_SIZE_ - HIL_HEAD_SIZE_;
  size_t hil_done, hil_part;
  hil_check_uart_(hil_uart);
  for (hil_done = 0; hil_done < hil_size; hil_done += hil_part) {
    hil_part = hil_size - hil_done < hil_most ? hil_size - hil_done : hil_most;
    hil_send_('D', hil_uart, HIL_AS_(const unsigned char *, hil_data) + hil_done, hil_part);
    hil_.quiet_until = 0; /* The bench may answer these bytes. */
  }
}

HIL_SHARED_ size_t hil_uart_read(void *hil_buffer, size_t hil_max) { return hil_uart_read_from(0, hil_buffer, hil_max); }

HIL_SHARED_ void hil_uart_write(const void *hil_data, size_t hil_size) { hil_uart_write_to(0, hil_data, hil_size); }

#undef HIL_SHARED_
#undef HIL_AS_

#ifdef __cplusplus
}
#endif

#endif
