/* What the tests of the C interface share. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "onlinesdp.h"

#define EXPECT(condition) \
    ((condition) ? (void)0 \
                 : (fprintf(stderr, "%s:%d: %s does not hold. Last error: %s\n", __FILE__, __LINE__, #condition, onlinesdp_last_error()), exit(1)))
#define OK(call) EXPECT((call) == ONLINESDP_OK)
#define FAILS(call, code, words) EXPECT((call) == (code) && strstr(onlinesdp_last_error(), words))

#define REALS(...) (const double[]){__VA_ARGS__}
#define INDICES(...) (const int32_t[]){__VA_ARGS__}
#define MATRIX(form, count, value, row, column) &(onlinesdp_matrix){ONLINESDP_##form, count, value, row, column}

static inline onlinesdp_state state_of(onlinesdp *solver)
{
    onlinesdp_state state;
    OK(onlinesdp_get_state(solver, &state));
    return state;
}

/* A variable for each axis, at unit cost. */
static inline onlinesdp *axes(int32_t dimension, double upper, onlinesdp_options options)
{
    onlinesdp *solver;
    OK(onlinesdp_create(dimension, &options, &solver));
    for (int32_t i = 0; i < dimension; i++)
        OK(onlinesdp_add_variable(solver, MATRIX(DIAGONAL, 1, REALS(1), &i, NULL), 1, upper));
    return solver;
}
