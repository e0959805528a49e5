#pragma once

#include <kite/bundle/EdgeBundle.h>

namespace kite
{
/// How far each step carries a coordinate on account of the key alone, as a velocity carries a position: a linear
/// law, fitted to the edges. It predicts an edge's end from a start that differs from its own. Immutable.
class EndRegression
{
public:
    /// `keys` holds a row for each of the bundle's edges.
    EndRegression(const EdgeBundle &bundle, const std::vector<float> &keys);

    bool carries(unsigned coordinate) const { return !slopes_[coordinate].empty(); }
    float perStep(unsigned coordinate, const float *key) const
    {
        float sum = 0;
        for (const float slope : slopes_[coordinate])
            sum += slope * *key++;
        return sum;
    }

private:
    /// For each coordinate, one for each float of a key; none if the law explains little.
    std::vector<std::vector<float>> slopes_;
};
}  // namespace kite
