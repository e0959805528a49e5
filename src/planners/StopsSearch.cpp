#include "planners/StopsSearch.h"

#include "fleet/Dispatcher.h"

namespace kite
{
namespace
{
Dispatcher::Options dispatcherOptions(Context &context, const LNS::Settings &settings)
{
    Dispatcher::Options options;
    options.legs = {context.options.extend, settings.roadmap, context.options.threads,
                    context.options.memoryLimit * 1e6};
    options.legs.lands = context.lands;
    options.seed = context.seed;
    options.returnsToGoal = true;
    options.bundlesFor = [&context](const Team &) { return context.workers.bundles(); };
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
                                                    [](const auto &entry) { return isDone(entry.second); }));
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
            const std::string errand = agent.hasMoreErrands() ? text("its stop ", agent.errand) : "its goal";
            if (dispatcher_.endangered().count(robot) > 0)
                robots.push_back({robot, "found no way to keep clear as it sets out"});
            else if (agent.phase == Dispatcher::Phase::Waiting && agent.failures > 0)
                robots.push_back({robot, "found no path to " + errand});
            else if (!isDone(agent))
                robots.push_back({robot, "had not been planned beyond " + errand});
        }
        return robots;
    }

private:
    static bool isDone(const Dispatcher::Agent &agent)
    {
        return agent.phase == Dispatcher::Phase::Arrived && !agent.hasMoreErrands();
    }

    bool isAnyBusy() const
    {
        const Time now = dispatcher_.now(), delay = context_.team.delaySteps();
        const auto moves = [&](const auto &entry) { return entry.second.end() + delay >= now; };
        const auto stays = [&](const auto &entry) { return entry.second.stayUntil >= now; };
        const std::map<unsigned, Course> &courses = dispatcher_.timetable().courses();
        return std::any_of(courses.begin(), courses.end(), moves) ||
               std::any_of(dispatcher_.agents().begin(), dispatcher_.agents().end(), stays);
    }

    void tick()
    {
        const Time now = dispatcher_.now();
        std::size_t bytes = 0;
        for (unsigned robot = 0; robot < logs_.size(); ++robot)
        {
            logs_[robot].follow(dispatcher_.timetable()[robot], now, now + 1);
            bytes += logs_[robot].bytes();
        }
        lease_.set(bytes);
        dispatcher_.advanceTo(now + 1);
    }

    Plan plan() const
    {
        Plan plan;
        for (const auto &[robot, agent] : dispatcher_.agents())
            plan.tracks.push_back(logs_[robot].track(static_cast<unsigned>(std::max<Time>(agent.stayUntil, 1))));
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
