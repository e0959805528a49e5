// The control loop of a fleet at work, as in: demo_fleet demos/scenes/errands.yaml
// Idle robots are sent to random stops of the scene. Now and then one is held up, and for a while a place is blocked.

#include <kite/kite.h>
#include <kite/scene/SceneFile.h>
#include <kite/support/Random.h>

#include <iostream>

int main(int argc, char **argv)
try
{
    if (argc != 2)
        throw kite::Error("usage: ", argv[0], " SCENE");
    ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
    const kite::Scene scene = kite::readScene(argv[1]);
    const kite::Team team = kite::makeTeam(scene);
    kite::Fleet fleet(team);

    const auto pass = [&](const kite::Fleet::Answer &answer)
    {
        if (!answer)
            std::cout << fleet.now() << " s: " << answer.reason << '\n';
        // Real robots would get these over the network.
        for (const unsigned robot : answer.changed)
        {
            const auto [start, track] = fleet.trajectory(robot);
            std::cout << fleet.now() << " s: " << team.label(robot) << " has a trajectory until "
                      << start + track->steps() * team.stepSize() << " s\n";
        }
        return answer;
    };

    kite::Random random(1);
    kite::Fleet::Answer spill;
    unsigned errands = 0;
    for (unsigned tick = 0; tick < 3000; ++tick)
    {
        pass(fleet.advanceTo(tick * 0.1));
        for (const unsigned robot : fleet.robots())
            if (const auto &stops = team[robot].stops;
                fleet.status(robot) == kite::Fleet::Status::Idle && !stops.empty())
            {
                const kite::Stop &next = stops[random.below(stops.size())];
                errands += pass(fleet.setGoal(robot, next.goal, next.wait)).isAccepted ? 1 : 0;
            }
        if (tick % 400 == 399)
            pass(fleet.reportStay(random.below(team.size()), 5));
        if (tick == 1000)
            spill = pass(fleet.block(kite::Shape::ball((scene.min + scene.max) / 2, 0.5)));
        if (tick == 2000 && spill.isAccepted)
            pass(fleet.unblock(spill.number));
    }
    std::cout << errands << " more errands were given out in " << fleet.now() << " s\n";
    return errands > 0 ? 0 : 1;
}
catch (const std::exception &error)
{
    std::cerr << error.what() << '\n';
    return 2;
}
