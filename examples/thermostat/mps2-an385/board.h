/* The functions of hilbench.h that the thermostat uses, on the ARM MPS2 board with the AN385 image (a Cortex-M3). */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>
#include <stdint.h>

uint64_t hil_now_us(void);
void hil_wait(uint64_t until_us);
size_t hil_uart_read(void *buffer, size_t max);
void hil_uart_write(const void *data, size_t n);

#endif
