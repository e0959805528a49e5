#include <kite/planners/JointRRT.h>
#include <kite/support/Parameter.h>

#include "planners/TeamSearch.h"
#include "search/JointSearch.h"

#include <numeric>

namespace kite
{
namespace
{
class RestartingSearch final : public TeamSearch
{
public:
    RestartingSearch(Context &context, double goalBias)
      : context_(context), goalBias_(goalBias), robots_(context.team.size()), timeline_(context.team),
        random_(context.seed)
    {
        std::iota(robots_.begin(), robots_.end(), 0);
    }

    /// A tree whose best branches have parked a robot in the way is better begun afresh, and each gets longer.
    std::optional<Plan> run() override
    {
        constexpr std::uint64_t SLICE = 1000, FIRST_SLICES = 10;
        for (;;)
        {
            if (!search_ || search_->iterations() == slices_ * SLICE)
            {
                search_.reset();
                context_.growBundles();
                search_ = std::make_unique<JointSearch>(context_, robots_, goalBias_, random_.next());
                slices_ = std::max(slices_ + slices_ / 4, FIRST_SLICES);
            }
            const auto left = static_cast<unsigned>(SLICE - search_->iterations() % SLICE);
            if (Tracks found = search_->run(context_.workers.main(), timeline_, left); !found.empty())
                return Plan{std::move(found)};
            if (context_.stop.hasHeld())
                return std::nullopt;
            context_.report(static_cast<unsigned>(robots_.size() - search_->unparked().size()));
        }
    }

    std::vector<Unplaced> unplaced() const override
    {
        std::vector<Unplaced> robots;
        for (const unsigned robot : search_->unparked())
            robots.push_back({robot, "had not reached its goal in the best branch of the joint tree"});
        return robots;
    }

private:
    Context &context_;
    double goalBias_;
    std::vector<unsigned> robots_;
    Timeline timeline_;
    Random random_;
    std::unique_ptr<JointSearch> search_;
    std::uint64_t slices_ = 0;  ///< That this tree may take.
};
}  // namespace

JointRRT::JointRRT(const oc::SpaceInformationPtr &si) : TeamPlanner(si, "kite::JointRRT")
{
    declare(params_, "goal_bias", settings_.goalBias, 0, 1, "The share of targets that lie in the goal");
}

std::unique_ptr<TeamSearch> JointRRT::makeSearch(Context &context) const
{
    return std::make_unique<RestartingSearch>(context, settings_.goalBias);
}
}  // namespace kite
