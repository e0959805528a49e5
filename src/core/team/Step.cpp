#include "team/Step.h"

namespace kite
{
bool touch(const Step &a, const Step &b, const ContactRules &rules)
{
    for (unsigned i = 0; i < a.parts; ++i)
        for (unsigned j = 0; j < b.parts; ++j)
        {
            const auto atA = [&](double fraction) { return a.at(fraction, i); };
            const auto atB = [&](double fraction) { return b.at(fraction, j); };
            const bool apart = rules.continuous ? stayApart({atA(0), atA(1), a.sag, atA}, {atB(0), atB(1), b.sag, atB},
                                                            rules.clearance)
                                                : areApart(atA(1), atB(1), rules.clearance);
            if (!apart)
                return true;
        }
    return false;
}
}  // namespace kite
