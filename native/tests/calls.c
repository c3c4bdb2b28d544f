/* Every function on one thread: right answers, and an error code for each misuse. The argument is a path to write a checkpoint to. */
#include "expect.h"

static const onlinesdp_options defaults;

/* With one variable A, the only cover of 3A is x >= 3, whichever forms spell the two. */
static void forms_agree(void)
{
    const onlinesdp_matrix *forms[] = {
        MATRIX(DENSE, 4, REALS(1, 2, 2, 5), NULL, NULL),
        MATRIX(ENTRIES, 3, REALS(5, 2, 1), INDICES(1, 0, 0), INDICES(1, 1, 0)),
        MATRIX(FACTORS, 4, REALS(1, 2, 0, 1), NULL, NULL),
        MATRIX(FACTORS, 3, REALS(2, 1, 1), INDICES(1, 0, 1), INDICES(0, 0, 7)),
    };
    for (int a = 0; a < 4; a++) {
        for (int b = 0; b < 4; b++) {
            onlinesdp *solver;
            OK(onlinesdp_create(2, NULL, &solver));
            OK(onlinesdp_add_variable(solver, forms[a], 1, 3));
            for (int t = 0; t < 3; t++)
                OK(onlinesdp_add(solver, forms[b]));
            EXPECT(fabs(state_of(solver).cost - 3) < 1e-6);
            EXPECT(onlinesdp_add(solver, forms[b]) == ONLINESDP_INFEASIBLE);
            OK(onlinesdp_destroy(solver));
        }
    }
}

static void steps_and_arrays(void)
{
    double x[3], y[3], z[3], v[3];
    onlinesdp *solver = axes(2, 5, defaults);
    OK(onlinesdp_add(solver, MATRIX(FACTORS, 1, REALS(2), INDICES(1), NULL)));
    OK(onlinesdp_raise(solver, MATRIX(DIAGONAL, 2, REALS(1, 4), NULL, NULL)));
    OK(onlinesdp_add(solver, MATRIX(DIAGONAL, 0, NULL, NULL, NULL)));
    FAILS(onlinesdp_raise(solver, MATRIX(DIAGONAL, 2, REALS(1, 3), NULL, NULL)), ONLINESDP_BAD_INPUT, "target");
    FAILS(onlinesdp_get_array(solver, ONLINESDP_DIRECTION, v, 3), ONLINESDP_BAD_INPUT, "not infeasible");

    FAILS(onlinesdp_add(solver, MATRIX(FACTORS, 2, REALS(0, 2), NULL, NULL)), ONLINESDP_INFEASIBLE, "No solution");
    OK(onlinesdp_get_array(solver, ONLINESDP_DIRECTION, v, 3));
    EXPECT(v[0] == 0 && fabs(v[1]) == 1);

    OK(onlinesdp_grow(solver, 2, INDICES(ONLINESDP_TARGET, 0), INDICES(2, 2), REALS(6, 2)));
    onlinesdp_state state = state_of(solver);
    OK(onlinesdp_get_array(solver, ONLINESDP_SOLUTION, x, 3));
    OK(onlinesdp_get_array(solver, ONLINESDP_DUAL_DIAGONAL, y, 3));
    OK(onlinesdp_get_array(solver, ONLINESDP_BOUND_MULTIPLIERS, z, 3));
    EXPECT(state.steps == 4 && state.variables == 2 && state.dimension == 3 && state.backend != ONLINESDP_AUTO);
    EXPECT(x[0] >= 3 && x[1] >= 4 && fabs(state.cost - x[0] - x[1]) < 1e-9);
    EXPECT(y[0] + 2 * y[2] - z[0] <= 1 + 1e-9 && y[1] - z[1] <= 1 + 1e-9);
    EXPECT(state.lower_bound > 0 && state.lower_bound <= y[0] + 4 * y[1] + 6 * y[2] - 5 * (z[0] + z[1]) + 1e-9);
    OK(onlinesdp_destroy(solver));
}

static void options_arrive(void)
{
    for (int32_t backend = ONLINESDP_MKL; backend <= ONLINESDP_MANAGED; backend++) {
        onlinesdp *solver = axes(2, INFINITY, (onlinesdp_options){.policy = ONLINESDP_PAPER, .backend = backend, .threads = 1, .integer = 1});
        OK(onlinesdp_add(solver, MATRIX(FACTORS, 2, REALS(0.3, 0.7), NULL, NULL)));
        onlinesdp_state state = state_of(solver);
        EXPECT(state.backend == backend && state.policy == ONLINESDP_PAPER && state.cost >= 2 && state.cost == round(state.cost));
        OK(onlinesdp_destroy(solver));
    }

    onlinesdp *strict = axes(2, INFINITY, defaults), *lenient = axes(2, INFINITY, (onlinesdp_options){.tolerance = 0.01});
    const onlinesdp_matrix *skewed = MATRIX(DENSE, 4, REALS(2, 1, 1.001, 2), NULL, NULL);
    FAILS(onlinesdp_add(strict, skewed), ONLINESDP_BAD_INPUT, "not symmetric");
    OK(onlinesdp_add(lenient, skewed));
    OK(onlinesdp_destroy(strict));
    OK(onlinesdp_destroy(lenient));
}

static void bad_arguments_change_nothing(void)
{
    onlinesdp *solver = axes(2, INFINITY, defaults), *other = solver;
    FAILS(onlinesdp_create(-1, NULL, &other), ONLINESDP_BAD_INPUT, "dimension -1");
    EXPECT(other == NULL);
    FAILS(onlinesdp_create(2, NULL, NULL), ONLINESDP_BAD_INPUT, "'handle' is null");
    FAILS(onlinesdp_create(2, &(onlinesdp_options){.policy = 9}, &other), ONLINESDP_BAD_INPUT, "policy is 9");
    FAILS(onlinesdp_create(2, &(onlinesdp_options){.tolerance = NAN}, &other), ONLINESDP_BAD_INPUT, "tolerance");

    const struct { const onlinesdp_matrix *matrix; const char *words; } cases[] = {
        {NULL, "is null"},
        {&(onlinesdp_matrix){0}, "no matrix form 0"},
        {MATRIX(DENSE, 4, NULL, NULL, NULL), "'value' is null"},
        {MATRIX(DENSE, -4, REALS(1), NULL, NULL), "negative"},
        {MATRIX(DENSE, 1, REALS(1), NULL, NULL), "4 are needed"},
        {MATRIX(DENSE, 4, REALS(1, 0, 0, 1), INDICES(0, 0, 1, 1), NULL), "must be null"},
        {MATRIX(DENSE, 4, REALS(1, 2, 2, 1), NULL, NULL), "semidefinite"},
        {MATRIX(DIAGONAL, 1, REALS(1), NULL, NULL), "dimension 1"},
        {MATRIX(DIAGONAL, 1, REALS(1), INDICES(0), INDICES(1)), "must be null"},
        {MATRIX(ENTRIES, 1, REALS(1), INDICES(0), NULL), "'column' is null"},
        {MATRIX(ENTRIES, 1, REALS(1), INDICES(2), INDICES(0)), "Index 2"},
        {MATRIX(FACTORS, 2, REALS(1, NAN), NULL, NULL), "finite"},
        {MATRIX(FACTORS, 3, REALS(1, 1, 1), NULL, NULL), "multiple"},
        {MATRIX(FACTORS, 1, REALS(1), INDICES(-1), NULL), "Index -1"},
        {MATRIX(FACTORS, 1, REALS(1), NULL, INDICES(0)), "'row' is null"},
        {MATRIX(FACTORS, 2, REALS(1, 1), INDICES(0, 1), INDICES(1, 0)), "ascending"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        FAILS(onlinesdp_add_variable(solver, cases[k].matrix, 1, INFINITY), ONLINESDP_BAD_INPUT, cases[k].words);
        FAILS(onlinesdp_add(solver, cases[k].matrix), ONLINESDP_BAD_INPUT, cases[k].words);
        FAILS(onlinesdp_require(solver, cases[k].matrix), ONLINESDP_BAD_INPUT, cases[k].words);
        EXPECT(onlinesdp_raise(solver, cases[k].matrix) == ONLINESDP_BAD_INPUT);
    }

    double x[2] = {-1, -1};
    FAILS(onlinesdp_grow(solver, 1, INDICES(2), INDICES(2), REALS(1)), ONLINESDP_BAD_INPUT, "ariable 2");
    FAILS(onlinesdp_grow(solver, 1, INDICES(-2), INDICES(2), REALS(1)), ONLINESDP_BAD_INPUT, "ariable -2");
    FAILS(onlinesdp_grow(solver, 1, NULL, INDICES(2), REALS(1)), ONLINESDP_BAD_INPUT, "'owner' is null");
    FAILS(onlinesdp_get_state(solver, NULL), ONLINESDP_BAD_INPUT, "'state' is null");
    FAILS(onlinesdp_get_array(solver, ONLINESDP_SOLUTION, NULL, 2), ONLINESDP_BAD_INPUT, "'buffer' is null");
    FAILS(onlinesdp_get_array(solver, ONLINESDP_SOLUTION, x, 1), ONLINESDP_BAD_INPUT, "2 are needed");
    FAILS(onlinesdp_get_array(solver, 0, x, 2), ONLINESDP_BAD_INPUT, "no array 0");
    FAILS(onlinesdp_save(solver, NULL), ONLINESDP_BAD_INPUT, "'path' is null");
    FAILS(onlinesdp_load(solver, ""), ONLINESDP_BAD_INPUT, "empty");
    EXPECT(x[0] == -1 && state_of(solver).steps == 0 && state_of(solver).variables == 2);

    const onlinesdp_matrix *identity = MATRIX(DIAGONAL, 2, REALS(1, 1), NULL, NULL);
    OK(onlinesdp_add_variable(solver, identity, 0.5, INFINITY));
    OK(onlinesdp_add(solver, identity));
    EXPECT(state_of(solver).variables == 3 && state_of(solver).cost < 2);
    OK(onlinesdp_destroy(solver));
}

static void bad_handles_are_refused(const char *path)
{
    onlinesdp_state state;
    onlinesdp *stale = axes(2, INFINITY, defaults), *result;
    OK(onlinesdp_destroy(stale));
    onlinesdp *newer = axes(2, INFINITY, defaults), *bad[] = {NULL, stale, (onlinesdp *)&state};
    const onlinesdp_matrix *identity = MATRIX(DIAGONAL, 2, REALS(1, 1), NULL, NULL);
    for (int k = 0; k < 3; k++) {
        const int32_t codes[] = {
            onlinesdp_add_variable(bad[k], identity, 1, 1), onlinesdp_add(bad[k], identity), onlinesdp_raise(bad[k], identity),
            onlinesdp_grow(bad[k], 0, NULL, NULL, NULL), onlinesdp_cancel(bad[k]), onlinesdp_get_state(bad[k], &state),
            onlinesdp_get_array(bad[k], ONLINESDP_SOLUTION, NULL, 0), onlinesdp_save(bad[k], path), onlinesdp_load(bad[k], path),
            onlinesdp_add_candidate(bad[k], identity, 1, 1, 0, NULL), onlinesdp_start(bad[k]), onlinesdp_require(bad[k], identity),
            onlinesdp_take(bad[k], NULL), onlinesdp_quote(bad[k], NULL, &result), onlinesdp_plan(bad[k], 1, 1, &result),
            onlinesdp_advise(bad[k], NULL, 0, 1), onlinesdp_improve_bound(bad[k]), onlinesdp_get_size(bad[k], NULL, NULL),
            onlinesdp_get_name(bad[k], 0, NULL), onlinesdp_get_dual(bad[k], 0, NULL, NULL), onlinesdp_destroy(bad[k]),
        };
        for (size_t call = 0; call < sizeof codes / sizeof *codes; call++)
            FAILS(codes[call], ONLINESDP_BAD_HANDLE, "handle");
    }
    EXPECT(state_of(newer).steps == 0);
    OK(onlinesdp_destroy(newer));
}

static void checkpoints_resume(const char *path)
{
    double saved[2], loaded[2];
    onlinesdp *first = axes(2, INFINITY, defaults), *second = axes(2, INFINITY, defaults), *other = axes(3, INFINITY, defaults);
    FAILS(onlinesdp_load(second, path), ONLINESDP_CHECKPOINT, path);
    OK(onlinesdp_add(first, MATRIX(FACTORS, 2, REALS(1, 2), NULL, NULL)));
    OK(onlinesdp_save(first, path));
    EXPECT(onlinesdp_load(first, path) == ONLINESDP_TOO_LATE);
    EXPECT(onlinesdp_load(other, path) == ONLINESDP_CHECKPOINT);
    OK(onlinesdp_load(second, path));
    OK(onlinesdp_get_array(first, ONLINESDP_SOLUTION, saved, 2));
    OK(onlinesdp_get_array(second, ONLINESDP_SOLUTION, loaded, 2));
    EXPECT(saved[0] > 0 && memcmp(saved, loaded, sizeof saved) == 0 && state_of(second).steps == 1);
    OK(onlinesdp_add_variable(second, MATRIX(DIAGONAL, 0, NULL, NULL, NULL), 1, 1));
    EXPECT(state_of(second).variables == 3 && state_of(second).cost == state_of(first).cost);
    OK(onlinesdp_destroy(first));
    OK(onlinesdp_destroy(second));
    OK(onlinesdp_destroy(other));
}

int main(int count, char **arguments)
{
    EXPECT(count == 2 && *onlinesdp_last_error() == 0);
    forms_agree();
    steps_and_arrays();
    options_arrive();
    bad_arguments_change_nothing();
    bad_handles_are_refused(arguments[1]);
    checkpoints_resume(arguments[1]);
    puts("calls: all held");
    return 0;
}
