/* Separate demands, owned amounts, later variables, plans and advice, on problems solved by hand. The argument is a path for a checkpoint. */
#include "expect.h"

#define AXIS(index, amount) MATRIX(DIAGONAL, 1, REALS(amount), INDICES(index), NULL)
#define STEP(...) &(onlinesdp_step){__VA_ARGS__}
#define NEAR(value, expected) EXPECT((value) >= (expected) * (1 - 1e-8) && (value) <= (expected) * 1.01)

static const onlinesdp_options defaults;

static void separate_demands_share_their_cover(void)
{
    const onlinesdp_matrix *forms[] = {
        MATRIX(FACTORS, 2, REALS(0, 2), NULL, NULL), MATRIX(FACTORS, 1, REALS(2), INDICES(1), NULL), AXIS(1, 4),
        MATRIX(DENSE, 4, REALS(0, 0, 0, 4), NULL, NULL), MATRIX(ENTRIES, 1, REALS(4), INDICES(1), INDICES(1)),
    };
    onlinesdp *solver = axes(2, INFINITY, defaults);
    OK(onlinesdp_add(solver, AXIS(1, 1)));
    for (int k = 0; k < 5; k++) {
        OK(onlinesdp_require(solver, forms[k]));
        NEAR(state_of(solver).cost, 4);
    }

    int64_t step;
    onlinesdp_matrix part;
    OK(onlinesdp_improve_bound(solver));
    OK(onlinesdp_get_dual(solver, 0, &step, &part));
    EXPECT(step == 0 && state_of(solver).lower_bound > 1 && state_of(solver).lower_bound <= 4);
    OK(onlinesdp_get_dual(solver, 1, &step, &part));
    EXPECT(step >= 2 && part.count > 0 && part.value[part.count - 1] != 0 && part.row == NULL);
    OK(onlinesdp_get_dual(solver, 6, &step, &part));
    EXPECT(step == -1);
    FAILS(onlinesdp_get_dual(solver, -1, &step, &part), ONLINESDP_BAD_INPUT, "part -1");
    OK(onlinesdp_destroy(solver));
}

static onlinesdp *owner_of_two(void)
{
    onlinesdp *solver;
    OK(onlinesdp_create(2, NULL, &solver));
    FAILS(onlinesdp_add_candidate(solver, AXIS(0, 1), 1, 1, 2, "old"), ONLINESDP_BAD_INPUT, "Variable 0 (\"old\"): The owned amount is 2");
    OK(onlinesdp_add_candidate(solver, AXIS(0, 1), 1, INFINITY, 2, "old"));
    return solver;
}

static void later_variables_survive_a_checkpoint(const char *path)
{
    double x[2];
    const char *name;
    int32_t variables, dimension;
    onlinesdp *solver = owner_of_two(), *resumed = owner_of_two(), *quote = solver;
    OK(onlinesdp_start(solver));
    FAILS(onlinesdp_quote(solver, STEP(.kind = ONLINESDP_ADD, .matrix = AXIS(1, 1)), &quote), ONLINESDP_INFEASIBLE, "No solution");
    OK(onlinesdp_get_array(solver, ONLINESDP_DIRECTION, x, 2));
    EXPECT(quote == NULL && fabs(x[1]) == 1);
    FAILS(onlinesdp_add_candidate(solver, AXIS(1, 1), 3, INFINITY, NAN, "né"), ONLINESDP_BAD_INPUT, "Variable 1 (\"né\")");
    OK(onlinesdp_add_candidate(solver, AXIS(1, 1), 3, INFINITY, 0, "né"));
    OK(onlinesdp_add(solver, MATRIX(DIAGONAL, 2, REALS(5, 1), NULL, NULL)));
    NEAR(state_of(solver).cost, 6);

    OK(onlinesdp_save(solver, path));
    OK(onlinesdp_load(resumed, path));
    OK(onlinesdp_get_size(resumed, &variables, &dimension));
    OK(onlinesdp_get_name(resumed, 1, &name));
    EXPECT(variables == 2 && dimension == 2 && strcmp(name, "né") == 0 && state_of(resumed).cost == state_of(solver).cost);
    FAILS(onlinesdp_get_name(resumed, 2, &name), ONLINESDP_BAD_INPUT, "no variable 2");
    OK(onlinesdp_destroy(solver));
    OK(onlinesdp_destroy(resumed));
}

/* The one variable grows from (1) to (1, 2), which covers a target that grows to 3 times its square. */
static void factors_grow(void)
{
    onlinesdp *solver;
    OK(onlinesdp_create(1, NULL, &solver));
    OK(onlinesdp_add_variable(solver, MATRIX(FACTORS, 1, REALS(1), NULL, NULL), 1, INFINITY));
    OK(onlinesdp_add(solver, AXIS(0, 3)));
    const onlinesdp_entries target = {2, INDICES(ONLINESDP_TARGET, ONLINESDP_TARGET), INDICES(0, 1), REALS(6, 12)};
    const onlinesdp_entries entry = {1, INDICES(0), INDICES(0), REALS(2)};
    const struct { const onlinesdp_step *step; const char *words; } cases[] = {
        {NULL, "'step' is null"},
        {STEP(0), "no kind of step 0"},
        {STEP(.kind = ONLINESDP_REQUIRE), "'matrix' is null"},
        {STEP(.kind = ONLINESDP_GROW, .matrix = AXIS(0, 1)), "must be null"},
        {STEP(.kind = ONLINESDP_ADD, .matrix = AXIS(0, 1), .rows = target), "Only a growth"},
        {STEP(.kind = ONLINESDP_GROW, .factors = target), "not by factors"},
        {STEP(.kind = ONLINESDP_GROW, .rows = entry, .factors = entry), "both"},
        {STEP(.kind = ONLINESDP_GROW, .factors = {1, INDICES(0), INDICES(-1), REALS(2)}), "factor -1"},
        {STEP(.kind = ONLINESDP_GROW, .factors = {2, INDICES(0, 0), INDICES(0, 0), REALS(2, 2)}), "twice"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        FAILS(onlinesdp_take(solver, cases[k].step), ONLINESDP_BAD_INPUT, cases[k].words);
    OK(onlinesdp_take(solver, STEP(.kind = ONLINESDP_GROW, .rows = target, .factors = entry)));
    EXPECT(state_of(solver).dimension == 2 && state_of(solver).steps == 2);
    NEAR(state_of(solver).cost, 3);
    OK(onlinesdp_destroy(solver));
}

/* Three axes cost 1 each, and all of them together 1.5. */
static onlinesdp *bundle(int32_t (*create)(int32_t, const onlinesdp_options *, onlinesdp **))
{
    onlinesdp *handle;
    OK(create(3, NULL, &handle));
    for (int32_t i = 0; i < 3; i++)
        OK(onlinesdp_add_variable(handle, AXIS(i, 1), 1, 5));
    OK(onlinesdp_add_variable(handle, MATRIX(DIAGONAL, 3, REALS(1, 1, 1), NULL, NULL), 1.5, 5));
    return handle;
}

static void plans_advise(void)
{
    double x[4], y[3];
    onlinesdp *offline = bundle(onlinesdp_create_offline), *plain = bundle(onlinesdp_create), *advised = bundle(onlinesdp_create), *plan;
    for (int32_t i = 0; i < 3; i++) {
        OK(onlinesdp_add(offline, AXIS(i, 1)));
        OK(onlinesdp_add(plain, AXIS(i, 1)));
    }
    for (int k = 0; k < 2; k++) {
        OK(onlinesdp_plan(k ? plain : offline, 0.001, INFINITY, &plan));
        onlinesdp_state best = state_of(plan);
        OK(onlinesdp_get_array(plan, ONLINESDP_SOLUTION, x, 4));
        OK(onlinesdp_get_array(plan, ONLINESDP_DUAL_DIAGONAL, y, 3));
        NEAR(best.cost, 1.5);
        EXPECT(best.steps == 3 && best.cost <= 1.001 * best.lower_bound && best.lower_bound <= (y[0] + y[1] + y[2]) * (1 + 1e-9));
        FAILS(onlinesdp_add(plan, AXIS(0, 1)), ONLINESDP_BAD_HANDLE, "a plan");
        OK(onlinesdp_destroy(plan));
    }

    FAILS(onlinesdp_advise(advised, x, 3, 1), ONLINESDP_BAD_INPUT, "4 are needed");
    OK(onlinesdp_advise(advised, x, 4, 1));
    OK(onlinesdp_add_variable(advised, AXIS(0, 1), 9, 1));
    for (int32_t i = 0; i < 3; i++)
        OK(onlinesdp_add(advised, AXIS(i, 1)));
    EXPECT(state_of(advised).cost < state_of(plain).cost);

    OK(onlinesdp_plan(offline, 1e-9, 0, &plan));
    EXPECT(state_of(plan).cost >= 1.5 * (1 - 1e-8) && state_of(plan).lower_bound <= 1.5);
    OK(onlinesdp_destroy(plan));
    FAILS(onlinesdp_plan(offline, 0, INFINITY, &plan), ONLINESDP_BAD_INPUT, "gap is 0");
    FAILS(onlinesdp_plan(offline, 0.01, NAN, &plan), ONLINESDP_BAD_INPUT, "time limit");
    FAILS(onlinesdp_plan(offline, 0.01, 1, NULL), ONLINESDP_BAD_INPUT, "'result' is null");
    FAILS(onlinesdp_get_array(offline, ONLINESDP_SOLUTION, x, 4), ONLINESDP_BAD_HANDLE, "offline");
    OK(onlinesdp_require(offline, AXIS(2, 11)));
    FAILS(onlinesdp_plan(offline, 0.01, INFINITY, &plan), ONLINESDP_INFEASIBLE, "No solution");
    OK(onlinesdp_get_array(offline, ONLINESDP_DIRECTION, y, 3));
    EXPECT(plan == NULL && fabs(y[2]) == 1);
    OK(onlinesdp_destroy(offline));
    OK(onlinesdp_destroy(plain));
    OK(onlinesdp_destroy(advised));
}

int main(int count, char **arguments)
{
    EXPECT(count == 2);
    separate_demands_share_their_cover();
    later_variables_survive_a_checkpoint(arguments[1]);
    factors_grow();
    plans_advise();
    puts("service: all held");
    return 0;
}
