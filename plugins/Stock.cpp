// OMPL's control planners as they are.

#include <kite/bundle/Layout.h>
#include <kite/registry/Registry.h>
#include <ompl/control/planners/est/EST.h>
#include <ompl/control/planners/kpiece/KPIECE1.h>
#include <ompl/control/planners/pdst/PDST.h>
#include <ompl/control/planners/rrt/RRT.h>
#include <ompl/control/planners/sst/SST.h>
#include <ompl/control/planners/syclop/GridDecomposition.h>
#include <ompl/control/planners/syclop/SyclopEST.h>
#include <ompl/control/planners/syclop/SyclopRRT.h>

namespace
{
namespace ob = ompl::base;
namespace oc = ompl::control;

/// Syclop's regions: a grid over the first two coordinates of the state, which are usually x and y.
class PlaneGrid : public oc::GridDecomposition
{
public:
    explicit PlaneGrid(const kite::StateLayout &layout) : GridDecomposition(16, 2, boundsOf(layout)), layout_(layout) {}

    void project(const ob::State *state, std::vector<double> &place) const override
    {
        place = layout_.values(state);
        place.resize(2);
        // OMPL's grid has no cell for a state outside its bounds.
        for (unsigned axis = 0; axis < 2; ++axis)
            place[axis] = std::clamp(place[axis], layout_[axis].low, layout_[axis].high);
    }

    void sampleFullState(const ob::StateSamplerPtr &sampler, const std::vector<double> &place,
                         ob::State *state) const override
    {
        sampler->sampleUniform(state);
        std::vector<double> values = layout_.values(state);
        std::copy(place.begin(), place.end(), values.begin());
        layout_.write(values.data(), state);
    }

private:
    static ob::RealVectorBounds boundsOf(const kite::StateLayout &layout)
    {
        ob::RealVectorBounds bounds(2);
        for (unsigned axis = 0; axis < 2; ++axis)
        {
            if (axis >= layout.size() || !layout[axis].isBounded() || layout[axis].low >= layout[axis].high)
                throw kite::Error("a Syclop planner that is loaded by name needs bounds on the state's first two "
                                  "coordinates; construct it yourself to give it another decomposition");
            bounds.low[axis] = layout[axis].low;
            bounds.high[axis] = layout[axis].high;
        }
        return bounds;
    }

    kite::StateLayout layout_;
};

template <class Syclop>
struct OnGrid : Syclop
{
    explicit OnGrid(const oc::SpaceInformationPtr &si)
      : Syclop(si, std::make_shared<PlaneGrid>(kite::StateLayout(*si->getStateSpace())))
    {
    }
};
}  // namespace

KITE_REGISTER_PLANNER(oc::RRT, "control::RRT")
KITE_REGISTER_PLANNER(oc::EST, "control::EST")
KITE_REGISTER_PLANNER(oc::PDST, "control::PDST")
KITE_REGISTER_PLANNER(oc::KPIECE1, "control::KPIECE1")
KITE_REGISTER_PLANNER(oc::SST, "control::SST")
KITE_REGISTER_PLANNER(OnGrid<oc::SyclopRRT>, "control::SyclopRRT")
KITE_REGISTER_PLANNER(OnGrid<oc::SyclopEST>, "control::SyclopEST")
