// Step 4 of docs/tutorial.md: the tugs work for five minutes, and one breaks down for a while.
#include "TeamTug.h"

#include <kite/support/Random.h>

int main(int argc, char **argv)
try
{
    if (argc != 2)
        throw kite::Error("usage: ", argv[0], " MAP.yaml");
    ompl::msg::setLogLevel(ompl::msg::LOG_WARN);

    const kite::Team team = makeTeamOnMap(argv[1]);
    kite::Fleet fleet(team);
    unsigned sent = 0, errands = 0;
    const auto handle = [&](const kite::Fleet::Answer &answer)
    {
        if (!answer)
            std::cerr << fleet.now() << " s: " << answer.reason << '\n';
        sent += answer.changed.size();  // Real robots would each be sent fleet.trajectory(robot) here.
        return answer.isAccepted;
    };

    kite::Random random(1);
    for (int tick = 0; tick < 3000; ++tick)
    {
        handle(fleet.advanceTo(tick * STEP));
        for (const unsigned robot : fleet.robots())
            if (fleet.status(robot) == kite::Fleet::Status::Idle)
            {
                const Place &next = (random.chance(0.5) ? DESKS : DOCKS)[random.below(4)];
                if (handle(fleet.setGoal(robot, goalAt(team[robot].si, next, 0.1), /*wait*/ 2)))
                    ++errands;
            }
        if (tick == 600)
            handle(fleet.reportStay(0, /*seconds*/ 20));
    }
    std::cout << errands << " errands were given out, and " << sent << " trajectories were sent\n";
    return errands > team.size() ? 0 : 1;
}
catch (const std::exception &error)
{
    std::cerr << error.what() << '\n';
    return 2;
}
