/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Has LeakSanitizer pass over what libraries allocate before main(). GLib abandons its first table
 * of quarks on purpose, with a stack too short to name in a suppression. */

__attribute__((weak)) void __lsan_disable(void);
__attribute__((weak)) void __lsan_enable(void);

static void before_the_libraries(void)
{
    if (__lsan_disable)
        __lsan_disable();
}

__attribute__((section(".preinit_array"),
               used)) static void (*const first)(void) = before_the_libraries;

__attribute__((constructor)) static void after_the_libraries(void)
{
    if (__lsan_enable)
        __lsan_enable();
}
