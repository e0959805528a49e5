#include <kite/registry/WithKite.h>

namespace kite
{
namespace
{
// OMPL can set an allocator but not give it back. A derived class may name the protected members that hold them.
struct DirectedAccess : oc::SpaceInformation
{
    static oc::DirectedControlSamplerAllocator &of(oc::SpaceInformation &si) { return si.*&DirectedAccess::dcsa_; }
};
struct UndirectedAccess : oc::ControlSpace
{
    static oc::ControlSamplerAllocator &of(oc::ControlSpace &space) { return space.*&UndirectedAccess::csa_; }
};

template <class Value>
class Restore
{
public:
    explicit Restore(Value &place) : place(place), saved_(place) {}
    Restore(const Restore &) = delete;
    Restore &operator=(const Restore &) = delete;
    ~Restore() { place.swap(saved_); }

    Value &place;

private:
    Value saved_;
};
}  // namespace

KiteSamplers::KiteSamplers(ob::Planner &planner) : planner_(planner)
{
    options_.declareIn(planner.params());
}

KiteSamplers::~KiteSamplers() = default;

void KiteSamplers::prepare()
{
    withSamplers([this] { installation_->bundle(); });
}

Counters KiteSamplers::getCounters() const
{
    return installation_ ? installation_->counters() : Counters();
}

void KiteSamplers::withSamplers(const std::function<void()> &work)
{
    const auto si = std::static_pointer_cast<oc::SpaceInformation>(planner_.getSpaceInformation());
    const Restore directed(DirectedAccess::of(*si));
    const Restore undirected(UndirectedAccess::of(*si->getControlSpace()));
    if (installation_ && options_.problem.lock() == planner_.getProblemDefinition())
    {
        directed.place = directed_;
        undirected.place = undirected_;
    }
    else
    {
        options_.problem = planner_.getProblemDefinition();
        installation_ = install(si, options_);
        directed_ = directed.place;
        undirected_ = undirected.place;
    }
    work();
}

void KiteSamplers::forget()
{
    installation_.reset();
}

void KiteSamplers::addCounters(ob::PlannerData &data) const
{
    const Counters counters = getCounters();
    data.properties["extensions INTEGER"] = std::to_string(counters.extensions);
    data.properties["edges tried INTEGER"] = std::to_string(counters.edgesTried);
    data.properties["fallbacks INTEGER"] = std::to_string(counters.fallbacks);
}
}  // namespace kite
