#include <kite/extend/ExtendOptions.h>
#include <kite/support/Parameter.h>

namespace kite
{
void ExtendOptions::declareIn(ob::ParamSet &set)
{
    declare(set, "extend", method, {"kite", "random"}, "KiTE-Extend, or the best of some random rollouts");
    declare(set, "epsilon", epsilon, 0, 1, "The share of extensions that try a random control instead");
    declare(set, "attempts", attempts, 1, 1000, "Edges or rollouts that one extension may try");
    declare(set, "skip", skip, 0, 100000, "A fixed stride through the ranked edges; 0 adapts it to the attempts");
    declare(set, "ranking", ranking, "Rank edges by where they end; otherwise try them in random order");
    declare(set, "exact", exact, "Follow the paper's Algorithm 3 to the letter, more slowly");
}
}  // namespace kite
