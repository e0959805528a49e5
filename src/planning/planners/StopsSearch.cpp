#include "planners/StopsSearch.h"

#include "fleet/Dispatcher.h"

namespace kite
{
namespace
{
Dispatcher::Options dispatcherOptions(Context &context, const LNS::Settings &settings)
{
    Dispatcher::Options options;
    options.legs = {context.options.extend, settings.roadmap, context.options.memoryLimit * 1e6};
    options.legs.lands = context.lands;
    options.seed = context.seed;
    options.makesPlan = true;
    options.bundlesFor = [&context](const Team &) { return bundlesFor(context.team, context.options); };
    return options;
}

class StopsSearch final : public TeamSearch
{
public:
    StopsSearch(Context &context, const LNS::Settings &settings)
      : context_(context), dispatcher_(context.team, dispatcherOptions(context, settings)), lease_(context.memory)
    {
        for (unsigned robot = 0; robot < context.team.size(); ++robot)
            logs_.emplace_back(context.team.member(robot), context.team[robot].start);
    }

    /// The clock stands while a robot is in danger, or nothing would change by waiting, and those that failed try
    /// again.
    std::optional<Plan> run() override
    {
        const ob::PlannerTerminationCondition ptc([this] { return context_.stop(); });
        dispatcher_.begin(ptc);
        while (dispatcher_.prepare() && !context_.stop() && dispatcher_.dispatch())
        {
            const auto done =
                static_cast<unsigned>(std::count_if(dispatcher_.agents().begin(), dispatcher_.agents().end(),
                                                    [this](const auto &entry) { return isDone(entry.second); }));
            context_.report(done);
            if (!dispatcher_.endangered().empty() || (done < logs_.size() && !isAnyBusy()))
                dispatcher_.retryNow();
            else if (tick(); done == logs_.size())
                return plan();
            dispatcher_.begin(ptc);
        }
        return std::nullopt;
    }

    std::vector<Unplaced> unplaced() const override
    {
        std::vector<Unplaced> robots;
        for (const auto &[robot, agent] : dispatcher_.agents())
        {
            const std::string errand = agent.hasMoreStops() ? text("its stop ", agent.stop) : "its goal";
            if (dispatcher_.endangered().count(robot) > 0)
                robots.push_back({robot, "found no way to keep clear as it sets out"});
            else if (agent.arrival == NEVER && agent.failures > 0)
                robots.push_back({robot, "found no path to " + errand});
            else if (!isDone(agent))
                robots.push_back({robot, "had not been planned beyond " + errand});
        }
        return robots;
    }

private:
    bool isDone(const Dispatcher::Agent &agent) const
    {
        return agent.isDone && !agent.hasMoreStops() && agent.arrival <= dispatcher_.now();
    }

    bool isAnyBusy() const
    {
        const Time now = dispatcher_.now();
        const auto stays = [&](const auto &entry)
        { return entry.second.waitUntil >= now || (!entry.second.isDone && entry.second.arrival <= now); };
        return dispatcher_.movesAfter(now - context_.team.delaySteps() - 1) ||
               std::any_of(dispatcher_.agents().begin(), dispatcher_.agents().end(), stays);
    }

    void tick()
    {
        const Time now = dispatcher_.now();
        std::size_t bytes = 0;
        for (unsigned robot = 0; robot < logs_.size(); ++robot)
        {
            dispatcher_.timetable()[robot].appendTo(logs_[robot], now, now + 1);
            const std::shared_ptr<Guide> &guide = dispatcher_.agents().at(robot).guide;
            bytes += logs_[robot].bytes() + (guide ? guide->bytes() : 0);
        }
        lease_.set(bytes);
        dispatcher_.advanceTo(now + 1);
    }

    Plan plan() const
    {
        Plan plan;
        for (const auto &[robot, agent] : dispatcher_.agents())
            plan.tracks.push_back(
                logs_[robot].track(static_cast<unsigned>(std::max({agent.waitUntil, agent.arrival, Time{1}}))));
        return plan;
    }

    Context &context_;
    Dispatcher dispatcher_;
    std::vector<TrackBuilder> logs_;
    MemoryLease lease_;
};
}  // namespace

std::unique_ptr<TeamSearch> makeStopsSearch(Context &context, const LNS::Settings &settings)
{
    return std::make_unique<StopsSearch>(context, settings);
}
}  // namespace kite
