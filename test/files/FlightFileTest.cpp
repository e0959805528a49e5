// Scenes and plans of the rotors and the acrobot.
#include "models/Flights.h"

#include <kite/scene/PlanFile.h>

namespace kite::test
{
namespace
{
using testing::HasSubstr;

const std::string DRONE = R"(
environment: {min: [0, 0, 0], max: [4, 4, 4]}
robots:
  - {type: quad3d_v0, start: [1, 1, 1, 3, 0, 0, 4, 0, 0, 0, 0, 0, 0], goal: [3, 3, 3, 0, 0, 0, -2, 1, 0, 0, 0, 0, 0]}
)";
const std::string ACROBOT = R"(
environment: {min: [-3, -3], max: [3, 3]}
robots:
  - {type: acrobot_v0, start: [0, 0, 0, 0], goal: [3.1, 0, 0, 0]}
)";

std::string flightRefusal(const std::string &yaml)
{
    return errorOf([&] { parseScene(yaml); });
}

TEST(FlightFiles, QuaternionsAreNormalisedAndAGoalMayBeInMotion)
{
    const Scene scene = parseScene(DRONE);
    EXPECT_EQ(scene.step(), 0.01);
    EXPECT_EQ(scene.robots[0].start, (Values{1, 1, 1, 0.6, 0, 0, 0.8, 0, 0, 0, 0, 0, 0}));
    EXPECT_EQ(scene.robots[0].goal[6], -1);
    EXPECT_EQ(scene.robots[0].goalRadius, 0.03);
    EXPECT_EQ(parseScene(DRONE, "scene", 0, nullptr, 0.5).robots[0].goalRadius, 0.5);
    EXPECT_THAT(flightRefusal(replaced(DRONE, "3, 0, 0, 4", "0, 0, 0, 0")),
                HasSubstr("scene:4: the start of robot 0: its quaternion is zero"));
}

TEST(FlightFiles, LimitsAndBodiesAreChangedByNameAndReadBack)
{
    const std::string changes = "radius: 0.1, limits: {wz: 2, vx: [-1, 3], f3: [0.2, 2], qy: 0.5}, type:";
    Scene scene = parseScene(replaced(replaced(DRONE, "type:", changes), "3, 0, 0, 4", "0.3, 0.1, 0.7, 1"));
    const RobotModel &model = scene.robots[0].model;
    EXPECT_EQ(model.radius, 0.1);
    EXPECT_EQ(model.control[2].low, 0.2);
    EXPECT_EQ(makeTeam(scene)[0].states->coordinates()[12].high, 2);
    EXPECT_FALSE(Rig(scene).isValid({1, 1, 1, 0, -0.6, 0, 0.8, 0, 0, 0, 0, 0, 0}));
    const Scene again = parseScene(toYaml(scene));
    EXPECT_TRUE(again.robots[0].model.isLike(model));
    EXPECT_EQ(again.robots[0].start, scene.robots[0].start);
    scene.robots[0].model.step = 0.02;
    EXPECT_THAT(errorOf([&] { toYaml(scene); }), HasSubstr("a step of 0.02 s"));
}

TEST(FlightFiles, WhatMakesNoSenseIsRefusedWithItsCause)
{
    const auto with = [](const std::string &yaml, const std::string &key)
    { return flightRefusal(replaced(yaml, "type:", key + ", type:")); };
    EXPECT_THAT(with(DRONE, "size: [1, 1, 1]"), HasSubstr("robot 0 takes a radius but no size"));
    EXPECT_THAT(with(DRONE, "limits: {qw: [0, 1]}"), HasSubstr("must be the same either way"));
    EXPECT_THAT(with(DRONE, "limits: {vx: 0.5}"), HasSubstr("is a state beyond its limits"));
    EXPECT_THAT(with(ACROBOT, "radius: 1"), HasSubstr("takes no radius, size or footprint"));
    EXPECT_THAT(with(ACROBOT, "stops: [[1, 0, 0, 0]]"), HasSubstr("no way to stand still"));
    EXPECT_THAT(flightRefusal(replaced(ACROBOT, "3.1, 0, 0, 0", "1, 1")),
                HasSubstr("needs 4 numbers (q1 q2 q1_rate q2_rate), but has 2"));
    EXPECT_THAT(flightRefusal(ACROBOT + "  - {type: unicycle, start: [2, 2, 0], goal: [-2, 2]}"),
                HasSubstr("scene:5: robot 1 has a step of 0.1 s, but robot 0 has one of 0.01 s"));
}

/// As Dynobench writes a solution for one robot.
std::string inSixDigits(const Track &track)
{
    std::ostringstream out;
    const auto write = [&](const char *key, const double *values, unsigned rows, unsigned width)
    {
        out << "num_" << key << ": " << rows << '\n' << key << ":\n";
        for (unsigned index = 0; index < rows * width; ++index)
            out << (index % width == 0 ? "  - [" : ",") << values[index] << ((index + 1) % width == 0 ? "]\n" : "");
    };
    out << "cost: 0.5\nfeasible: 1\n";
    write("states", track.state(0), track.steps() + 1, track.robot()->states->size());
    write("actions", track.control(0), track.steps(), track.robot()->controls->size());
    return out.str();
}

TEST(FlightFiles, APlanReadsBackExactlyAndInSixDigitsPassesWithATolerance)
{
    for (const std::string &type : UNDERACTUATED)
    {
        SCOPED_TRACE(type);
        Random random(1);
        Scene scene = sceneFor(RobotModel::named(type));
        scene.robots[0].start[0] = 1.2345678;
        const Plan plan = wobble(scene, random);
        const Plan exact = parsePlan(formatPlan(plan, {}, PlanFormat::Yaml)).toPlan(makeTeam(scene));
        EXPECT_EQ(lastState(*exact.tracks[0]), lastState(*plan.tracks[0]));
        EXPECT_EQ(verdictOn(scene, exact, 0), "valid");
        EXPECT_NEAR(exact.cost(), 0.5, 1e-12);

        Warnings warnings;
        const Plan rounded = parsePlan(inSixDigits(*plan.tracks[0]), "plan", &warnings).toPlan(makeTeam(scene));
        EXPECT_THAT(warnings, testing::IsEmpty());
        EXPECT_NE(verdictOn(scene, rounded), "valid");
        EXPECT_EQ(verdictOn(scene, rounded, 0.001), "valid");
    }
}

TEST(FlightFiles, APlansQuaternionsAreNormalisedToo)
{
    const Scene scene = sceneFor(RobotModel::named("quad3d_v0"));
    const std::string plan = "{states: [[0,0,0, 0,0,0,2, 0,0,0, 0,0,0], [0,0,0, 0,0,0,-0.5, 0,0,0, 0,0,0]],"
                             " actions: [[1,1,1,1]]}";
    EXPECT_EQ(verdictOn(scene, parsePlan(plan).toPlan(makeTeam(scene))), "valid");
    EXPECT_THAT(verdictOn(scene, parsePlan(replaced(plan, "-0.5", "0")).toPlan(makeTeam(scene))),
                HasSubstr("breaks its dynamics"));
}
}  // namespace
}  // namespace kite::test
