/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Xilinx coefficient files. */
#include "tests/ir/support.h"

static double taps[] = {-1, 5, 288, -16, 0};

static const char *const forms[] = {
    "Radix = 10;\nCoefficient_Width = 16;\nCoefData = -1, 5, 288,\n-16, 0;\n",
    "; XILINX CORE Generator\n; 1, 2, 3\n;\nradix=10; decimal\ncoefdata=\n-1,\n5,\n; big\n288 "
    "-16,\n0\n;",
    "radix=10;coefdata=-1.0,5e0,+288,-16,0; 5 taps\n",
    "coefdata = -1, 5, 288, -16, 0,\n",
    "Radix = 16;\nCoefficient_Width = 16;\nCoefData = ffff,\n0005,\n0120,\nFFF0,\n0000;\n",
    "Radix = 16;\nCoefficient_Width = 18;\nCoefData = 3ffff, 5, 120, 3fff0, 0;\n",
    "Radix = 16;\nCoefficient_Width = 10;\nCoefData = ffff, 5, 120, 3f0, 0;\n",
    "Radix = 16;\nCoefData = 3ffff, 5, 120, 3fff0, 0;\nCoefficient_Width = 18;\n",
    "radix = 16;\ncoefdata = fff, 005, 120, ff0, 000;\n",
    "radix = 2;\ncoefdata = 1111111111, 0000000101, 0100100000, 1111110000, 0000000000;\n",
    "Component_Name = fir;\nmemory_initialization_radix=10;\n"
    "memory_initialization_vector =\n-1,\n5,\n288,\n-16,\n0;\n",
    "Low-pass, order 4\n// by a script\nradix = 16;\n% taps\ncoefdata =\nfff, // first\n005, 120, "
    "ff0, 000;\n",
    /* This is MATLAB's. */
    "coefdata = [-1 5 288 -16 0];\n",
};

static const struct {
    const char *text;
    const char *cause;
} faults[] = {
    {"radix = 8;\ncoefdata = 1, 2;\n", "line 1: the radix"},
    {"coefdata = 10, 20;\nradix = 16;\n", "line 2: the radix"},
    {"radix = 10;\ncoefdata = 1,\nfff0;\n", "line 3: \"fff0\" is no decimal"},
    {"radix = 2;\ncoefdata = 01, 02;\n", "line 2: \"02\""},
    {"radix = 16;\ncoefficient_width = 8;\ncoefdata = 7f, 17f;\n", "within Coefficient_Width"},
    {"radix = 16;\ncoefdata = 3ffff, 00005;\n", "line 2: the signs"},
    {"radix = 10;\ncoefficient_width = 0;\n", "line 2: the width"},
    {"radix = 10;\ncoefdata = 1,, 2;\n", "line 2: a number is missing"},
    {"radix = 10;\ncoefdata = 1, 2;\n3, 4;\n", "line 3: \"3\" stands outside"},
    {"radix = 10;\ncoefdata = 1;2;3;\n", "line 2: a \";\" ends the taps"},
    {"radix = 10;\ncoefdata = 1, 2; 3, 4\n", "line 2: a \";\" ends the taps"},
    {"radix = 10;\ncoefdata = 1, 2;\ncoefdata = 3, 4;\n", "line 3: a second list"},
    {"radix = 10;\ncoefdata = 1, 3000000000;\n", "above 2^31"},
    {"radix = 10;\n", "no taps"},
};

GST_START_TEST(each_form_gives_the_taps)
{
    for (unsigned i = 0; i < SAVINGS; i++)
        assert_same(channels_of(REQUEST(FILES(write_saved("h.coe", forms[__i__], i))), RATE),
                    ((Sound){taps, G_N_ELEMENTS(taps), 1}));
}
GST_END_TEST

GST_START_TEST(the_error_names_the_cause)
{
    assert_refusal(REQUEST(FILES(write_text("h.coe", faults[__i__].text))), faults[__i__].cause);
}
GST_END_TEST

static Suite *coe_suite(void)
{
    Suite *suite = suite_create("coe");
    TCase *tests = sound_case_new(suite, "coe");

    tcase_add_loop_test(tests, each_form_gives_the_taps, 0, G_N_ELEMENTS(forms));
    tcase_add_loop_test(tests, the_error_names_the_cause, 0, G_N_ELEMENTS(faults));
    return suite;
}

GST_CHECK_MAIN(coe)
