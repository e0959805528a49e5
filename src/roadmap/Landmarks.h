#pragma once

#include "roadmap/Roadmap.h"
#include "support/ResumableLoops.h"

namespace kite
{
/// Lower bounds on the length of a route, by the triangle inequality from a few far-flung vertices (ALT, Goldberg and
/// Harrelson 2005). On a large roadmap they spare each robot a search of its own for its heuristic.
class Landmarks
{
public:
    Landmarks(const Roadmap &map, StopCondition &stop)
      : map_(map), loops_(stop), distances_(map.size(), Distances::Zero())
    {
    }

    /// Call it until it returns true before any other use.
    bool build();

    float between(Vertex a, Vertex b) const
    {
        return std::max((distances_[a] - distances_[b]).abs().maxCoeff(),
                        static_cast<float>((map_[a] - map_[b]).norm()));
    }

private:
    using Distances = Eigen::Array<float, 16, 1, Eigen::DontAlign>;
    void add(Eigen::Index landmark);

    const Roadmap &map_;
    ResumableLoops loops_;
    std::vector<Distances> distances_;  ///< 0 for a vertex that the landmark does not reach.
};
}  // namespace kite
