/* Start-up, timer and UART 0 of the MPS2 AN385, with no C library. */
#include "board.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define TIMER_CONTROL REGISTER(0x40000000)
#define TIMER_VALUE REGISTER(0x40000004)
#define TIMER_RELOAD REGISTER(0x40000008)
#define UART_DATA REGISTER(0x40004000)
#define UART_STATE REGISTER(0x40004004)
#define UART_CONTROL REGISTER(0x40004008)
#define UART_CLEAR REGISTER(0x4000400C)
#define UART_DIVIDER REGISTER(0x40004010)
#define SYSTICK_CONTROL REGISTER(0xE000E010)
#define SYSTICK_RELOAD REGISTER(0xE000E014)
#define NVIC_ENABLE REGISTER(0xE000E100)

enum { CYCLES_PER_US = 25, BAUD = 9600 };
enum { UART_TX = 1, UART_RX = 2, UART_RX_INTERRUPT = 8 };
enum { TIMER_ON = 1, SYSTICK_ON_WITH_INTERRUPT = 7, UART_RX_IRQ = 0 };

static volatile uint8_t fifo[1024];
static volatile uint32_t fifo_in, fifo_out;

static void on_byte(void) {
  UART_CLEAR = UART_RX;
  while (UART_STATE & UART_RX) {
    const uint8_t byte = (uint8_t)UART_DATA;
    if (fifo_in - fifo_out < sizeof fifo) fifo[fifo_in++ % sizeof fifo] = byte;
  }
}

/* The tick only ends `wfi`. Time comes from a free-running counter, because an emulator on a busy host loses ticks. */
static void on_tick(void) {}

uint64_t hil_now_us(void) {
  static uint64_t now;
  static uint32_t counted;
  const uint32_t elapsed = (~TIMER_VALUE - counted) / CYCLES_PER_US;
  counted += elapsed * CYCLES_PER_US;
  return now += elapsed;
}

void hil_wait(uint64_t until_us) {
  while (hil_now_us() < until_us && fifo_in == fifo_out) __asm__ volatile("wfi");
}

size_t hil_uart_read(void *buffer, size_t max) {
  size_t count = 0;
  for (; count < max && fifo_out != fifo_in; fifo_out++) ((uint8_t *)buffer)[count++] = fifo[fifo_out % sizeof fifo];
  return count;
}

void hil_uart_write(const void *data, size_t n) {
  for (const uint8_t *byte = data; n > 0; n--) {
    while (UART_STATE & UART_TX) continue;
    UART_DATA = *byte++;
  }
}

/* From board.ld. */
extern uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];
int main(void);

static void on_reset(void) {
  for (uint32_t *from = data_image, *to = data_start; to < data_end;) *to++ = *from++;
  for (uint32_t *to = bss_start; to < bss_end;) *to++ = 0;

  TIMER_RELOAD = UINT32_MAX;
  TIMER_VALUE = UINT32_MAX;
  TIMER_CONTROL = TIMER_ON;
  SYSTICK_RELOAD = 1000 * CYCLES_PER_US - 1;
  SYSTICK_CONTROL = SYSTICK_ON_WITH_INTERRUPT;
  UART_DIVIDER = CYCLES_PER_US * 1000000 / BAUD;
  UART_CONTROL = UART_TX | UART_RX | UART_RX_INTERRUPT;
  NVIC_ENABLE = 1 << UART_RX_IRQ;
  (void)UART_DATA; /* Discards a byte from before the reset. */
  main();
}

__attribute__((section(".vectors"), used)) static const struct {
  uint32_t *stack;
  void (*reset)(void), (*faults[13])(void), (*tick)(void), (*uart_rx)(void);
} vectors = {.stack = stack_top, .reset = on_reset, .tick = on_tick, .uart_rx = on_byte};
