/* A quote copies the solver by reflection, which ahead-of-time code may lack without saying so. Two solvers take the same steps, and only one
 * is asked for quotes: each quote must be the step that follows, and the two must agree in every bit throughout. */
#include "expect.h"

enum { MOST = 400, STEPS = 40 };

typedef struct {
    const char *name;
    int32_t dimension, variables;
    int32_t width;  /* the non-zeros of a vector; 0 for dense */
    int32_t kind;   /* of the steps; 0 for all kinds in turn, with new variables between */
    double upper, owned, trust;
    onlinesdp_options options;
} scenario;

typedef struct {
    onlinesdp_step step;
    onlinesdp_matrix matrix;
    int32_t index[MOST], zeros[MOST];
    double value[MOST];
} storage;

static double uniform(void)
{
    return rand() / (double)RAND_MAX;
}

/* A sparse vector starts at the given place. One of width 1 keeps a problem diagonal. */
static const onlinesdp_matrix *draw_vector(storage *into, int32_t dimension, int32_t width, int32_t place)
{
    int32_t count = width ? width : dimension;
    for (int32_t k = 0; k < count; k++) {
        into->index[k] = (place + k) % dimension;
        into->value[k] = (0.2 + uniform()) * (rand() % 2 ? 1 : -1);
    }
    into->matrix = (onlinesdp_matrix){ONLINESDP_FACTORS, count, into->value, width ? into->index : NULL, NULL};
    return &into->matrix;
}

static const onlinesdp_step *draw_step(storage *into, const scenario *run, int32_t kind, onlinesdp_state now)
{
    static const int32_t target = ONLINESDP_TARGET;
    static const double corner = 0.5;
    *into = (storage){.step.kind = kind};
    if (kind != ONLINESDP_GROW) {
        into->step.matrix = draw_vector(into, now.dimension, run->width, rand());
        return &into->step;
    }
    for (int32_t i = 0; i < now.variables; i++) {
        into->index[i] = i;
        into->value[i] = uniform() - 0.5;
    }
    into->index[MOST - 1] = now.dimension;
    into->step.factors = (onlinesdp_entries){now.variables, into->index, into->zeros, into->value};
    into->step.rows = (onlinesdp_entries){1, &target, &into->index[MOST - 1], &corner};
    return &into->step;
}

static void expect_same_bits(onlinesdp *one, onlinesdp *other, const char *name)
{
    double x[2][MOST] = {{0}};
    onlinesdp_state states[] = {state_of(one), state_of(other)};
    OK(onlinesdp_get_array(one, ONLINESDP_SOLUTION, x[0], MOST));
    OK(onlinesdp_get_array(other, ONLINESDP_SOLUTION, x[1], MOST));
    int same = memcmp(x[0], x[1], sizeof *x) == 0 && memcmp(&states[0], &states[1], sizeof *states) == 0;
    if (!same)
        fprintf(stderr, "%s, step %ld: the costs are %.17g and %.17g\n", name, (long)states[0].steps, states[0].cost, states[1].cost);
    EXPECT(same);
}

static void offer(onlinesdp *solvers[2], const scenario *run, int32_t dimension, int32_t i)
{
    storage drawn;
    const onlinesdp_matrix *matrix = draw_vector(&drawn, dimension, run->width && i < dimension ? 1 : run->width, i % dimension);
    double cost = 1 + uniform();
    for (int k = 0; k < 2; k++)
        OK(onlinesdp_add_candidate(solvers[k], matrix, cost, run->upper, i % 3 ? 0 : run->owned, NULL));
}

static void quotes_are_exact_and_leave_no_trace(const scenario *run)
{
    static const int32_t kinds[] = {ONLINESDP_ADD, ONLINESDP_REQUIRE, ONLINESDP_ADD, ONLINESDP_GROW};
    onlinesdp *solvers[2], *quote;
    storage drawn;
    double advice[MOST];
    for (int k = 0; k < 2; k++)
        OK(onlinesdp_create(run->dimension, &run->options, &solvers[k]));
    for (int32_t i = 0; i < run->variables; i++) {
        offer(solvers, run, run->dimension, i);
        advice[i] = uniform();
    }
    for (int k = 0; k < 2 && run->trust > 0; k++)
        OK(onlinesdp_advise(solvers[k], advice, run->variables, run->trust));

    onlinesdp *asked = solvers[0], *quiet = solvers[1];
    for (int t = 0; t < STEPS; t++) {
        if (!run->kind && t % 7 == 6)
            offer(solvers, run, state_of(asked).dimension, t);
        int32_t kind = run->kind ? run->kind : kinds[t % 4];
        OK(onlinesdp_quote(asked, draw_step(&drawn, run, kind, state_of(asked)), &quote));
        OK(onlinesdp_destroy(quote));

        const onlinesdp_step *step = draw_step(&drawn, run, kind, state_of(asked));
        OK(onlinesdp_quote(asked, step, &quote));
        OK(onlinesdp_take(asked, step));
        OK(onlinesdp_take(quiet, step));
        expect_same_bits(quote, asked, run->name);
        expect_same_bits(asked, quiet, run->name);
        OK(onlinesdp_destroy(quote));
    }

    for (int k = 0; k < 2; k++)
        OK(onlinesdp_improve_bound(solvers[k]));
    expect_same_bits(asked, quiet, run->name);
    EXPECT(state_of(asked).steps == STEPS && state_of(asked).cost > 0);
    for (int k = 0; k < 2; k++)
        OK(onlinesdp_destroy(solvers[k]));
}

int main(void)
{
    const scenario runs[] = {
        {"dense", 12, 80, 0, ONLINESDP_ADD, INFINITY, 0, 0, {0}},
        {"sparse", 150, 300, 2, ONLINESDP_ADD, INFINITY, 0, 0, {0}},
        {"a graph", 300, 300, 2, ONLINESDP_ADD, INFINITY, 0, 0, {0}},
        {"diagonal", 20, 60, 1, ONLINESDP_ADD, INFINITY, 0, 0, {0}},
        {"separate", 12, 80, 0, ONLINESDP_REQUIRE, INFINITY, 0, 0, {0}},
        {"sparse and separate", 150, 300, 2, ONLINESDP_REQUIRE, INFINITY, 0, 0, {0}},
        {"growth", 2, 120, 0, ONLINESDP_GROW, INFINITY, 0, 0, {0}},
        {"integer", 12, 80, 0, ONLINESDP_ADD, INFINITY, 0, 0, {.integer = 1}},
        {"sparse and integer", 150, 300, 2, ONLINESDP_ADD, INFINITY, 0, 0, {.integer = 1}},
        {"mixed, owned and advised", 6, 80, 0, 0, 50, 0.1, 0.5, {0}},
        {"mixed and integer", 6, 80, 0, 0, INFINITY, 0, 0, {.integer = 1, .backend = ONLINESDP_MANAGED}},
        {"the paper's, in a box", 4, 40, 0, 0, 50, 0, 0, {.policy = ONLINESDP_PAPER, .integer = 1, .seed = 3}},
    };
    for (size_t k = 0; k < sizeof runs / sizeof *runs; k++)
        quotes_are_exact_and_leave_no_trace(&runs[k]);
    puts("quotes: all held");
    return 0;
}
