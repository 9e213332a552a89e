/* Why an answer is missing. Result files store these numbers: add to the end of the list only. */
#pragma once

/* X(code, name, what it means) */
#define DOUBTS(X)                                                                                  \
    X(DOUBT_NONE, "ok", "")                                                                        \
    X(DOUBT_NO_DISEASE_FREE, "no_disease_free_state",                                              \
      "without the disease the population settles at no equilibrium")                              \
    X(DOUBT_BELOW_MINIMUM, "disease_free_below_minimum",                                           \
      "the disease-free state has a compartment below its min; run 'fracepi check' on the model")  \
    X(DOUBT_IMPORTED, "imported_infection",                                                        \
      "an infected state changes while nobody is infected, so there is no disease-free state")     \
    X(DOUBT_UNLISTED, "unlisted_infected_state",                                                   \
      "a state that 'infected' does not list feeds one that it does")                              \
    X(DOUBT_NOT_SMOOTH, "not_differentiable",                                                      \
      "an equation or its derivative is not finite at the equilibrium")                            \
    X(DOUBT_NEGATIVE_INFECTIONS, "negative_infections",                                            \
      "new infections are negative near the disease-free state")                                   \
    X(DOUBT_NEGATIVE_TRANSFER, "negative_transfer",                                                \
      "beside its new infections, an infected state loses in proportion to another; check that "   \
      "'new_infections' repeats terms of the equations")                                           \
    X(DOUBT_ENDLESS, "endless_infection", "some of the infected never recover or die")             \
    X(DOUBT_GROWTH, "growth_without_infections",                                                   \
      "the infected multiply without new infections; 'new_infections' may lack a term")            \
    X(DOUBT_SEARCH, "search_inconclusive",                                                         \
      "the search was not conclusive; equilibria may be about to merge, or fill a line, or "       \
      "lie off the curves that were followed")                                                     \
    X(DOUBT_TOTAL_NOT_KEPT, "total_not_kept",                                                      \
      "the population is closed, but a delay or unequal orders keep its total from being fixed")   \
    X(DOUBT_MARGINAL, "marginal_stability",                                                        \
      "the equilibrium is on the edge of stability, or too near it to tell")                       \
    X(DOUBT_TOO_MANY_ROOTS, "too_many_roots",                                                      \
      "the delay is too long, or an order too small, to count the characteristic roots")           \
    X(DOUBT_DELAY_IN_RATES, "delay_in_rates",                                                      \
      "the delay also enters the rates, so it moves the equilibrium; sweep it instead")            \
    X(DOUBT_ZERO_R0, "zero_R0", "R0 is 0, and has no relative change")                             \
    X(DOUBT_TIED_STRAINS, "tied_strains",                                                          \
      "two strains or groups share the largest reproduction number, so R0 has no derivative")      \
    X(DOUBT_NO_DERIVATIVE, "no_derivative",                                                        \
      "R0 has no derivative by some parameter, such as one that would unbalance births and "       \
      "deaths")

#define DOUBT_CODE(code, name, meaning) code,
typedef enum { DOUBTS(DOUBT_CODE) DOUBT_COUNT } Doubt;
#undef DOUBT_CODE

const char *doubt_name(Doubt doubt);
const char *doubt_meaning(Doubt doubt);
