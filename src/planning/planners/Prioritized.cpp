#include <kite/planners/Prioritized.h>
#include <kite/support/Parameter.h>

#include "planners/LowLevelCall.h"
#include "planners/PartialPlan.h"
#include "planners/TeamSearch.h"

#include <algorithm>

namespace kite
{
namespace
{
/// After a failure: the share of restarts from the very first robot, and the share that keep the later starts free.
constexpr double FULL_RESTART_SHARE = 0.5, RESERVE_SHARE = 0.75;
/// A robot gets one more low-level call before a restart for every so many of its failures.
constexpr unsigned FAILURES_PER_CALL = 4;
/// For how many of its longest edges a start is kept free: at first, and at most after no failure.
constexpr unsigned FIRST_RESERVATION = 2, LONGEST_RESERVATION = 4;

std::vector<unsigned> completed(const std::vector<unsigned> &first, unsigned robots)
{
    std::vector<char> isListed(robots);
    for (const unsigned robot : first)
        if (robot >= robots || std::exchange(isListed[robot], true))
            throw Error("order must name each robot from 0 to ", robots - 1, " at most once; ", robot, " breaks that");
    std::vector<unsigned> order = first;
    for (unsigned robot = 0; robot < robots; ++robot)
        if (!isListed[robot])
            order.push_back(robot);
    return order;
}

class PrioritizedSearch final : public TeamSearch
{
public:
    PrioritizedSearch(Context &context, const Prioritized::Settings &settings)
      : context_(context), options_(settings.lowLevel), order_(completed(settings.order, context.team.size())),
        random_(context.seed), partial_(context), failures_(order_.size())
    {
        restartFrom(0, true);
    }

    std::optional<Plan> run() override
    {
        while (next_ < order_.size())
        {
            const unsigned robot = order_[next_];
            partial_.set(robot, nullptr);
            if (!search_)
            {
                context_.growBundles();
                search_ = makePathSearch(context_, {robot}, options_, random_.next());
            }
            const std::optional<Tracks> found =
                call_.run(*search_, 1, context_.workers.main(), partial_.timeline(), options_.iterations);
            if (!found)
                return std::nullopt;
            if (found->empty())
                onFailure(robot);
            else
            {
                partial_.set(robot, found->front());
                search_.reset();
                calls_ = 0;
                context_.report(++next_);
            }
        }
        return Plan{partial_.tracks()};
    }

    std::vector<Unplaced> unplaced() const override
    {
        const auto worst =
            static_cast<unsigned>(std::max_element(failures_.begin(), failures_.end()) - failures_.begin());
        const unsigned stuck = failures_[worst] > 0 ? worst : order_[next_];
        const auto place = std::find(order_.begin(), order_.end(), stuck);
        std::vector<Unplaced> robots{{stuck, place == order_.begin() ? "found no path to its goal"
                                                                     : "found no path clear of the robots before it"}};
        for (auto later = place + 1; later != order_.end(); ++later)
            robots.push_back({*later, text("comes after ", context_.team.label(stuck), " in the order")});
        return robots;
    }

private:
    /// The paths before it, or the reserved starts, may leave none. So after some calls, more each time, they are
    /// drawn again.
    void onFailure(unsigned robot)
    {
        if (++calls_ <= failures_[robot] / FAILURES_PER_CALL)
            return;
        ++failures_[robot];
        restartFrom(random_.chance(FULL_RESTART_SHARE) ? 0 : random_.below(next_), false);
    }

    void restartFrom(unsigned first, bool isFirstTry)
    {
        const bool reserves = isFirstTry || random_.chance(RESERVE_SHARE);
        for (unsigned rank = first; rank < order_.size(); ++rank)
        {
            const unsigned robot = order_[rank], edge = context_.team[robot].si->getMaxControlDuration();
            const unsigned steps =
                isFirstTry ? FIRST_RESERVATION * edge : random_.below(edge * (LONGEST_RESERVATION + failures_[robot]));
            partial_.reserveStart(context_.team.member(robot), robot, reserves ? steps : 0);
        }
        search_.reset();
        next_ = first;
        calls_ = 0;
    }

    Context &context_;
    LowLevelOptions options_;
    std::vector<unsigned> order_;
    Random random_;
    PartialPlan partial_;
    std::vector<unsigned> failures_;
    unsigned next_ = 0, calls_ = 0;
    std::unique_ptr<PathSearch> search_;
    LowLevelCall call_;
};
}  // namespace

Prioritized::Prioritized(const oc::SpaceInformationPtr &si) : TeamPlanner(si, "kite::Prioritized")
{
    settings_.lowLevel.declareIn(params_);
    declare(params_, "order", settings_.order, "The robots to plan first; the rest follow in the team's order");
}

std::unique_ptr<TeamSearch> Prioritized::makeSearch(Context &context) const
{
    return std::make_unique<PrioritizedSearch>(context, settings_);
}
}  // namespace kite
