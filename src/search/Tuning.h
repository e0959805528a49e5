#pragma once

/// The searches' tuning constants. An *edge* here is the robot's longest: its greatest control duration in steps, or
/// as a length, the way that it covers in that time at top speed. A search *stalls* for as long as no node comes
/// clearly nearer to the goal than any before.
namespace kite::tuning
{
/// GuidedSearch's order of nodes.
namespace priority
{
/// The weight of the heuristic, as in weighted A*.
constexpr double HEURISTIC_WEIGHT = 2;
/// Among nodes that must wait for the goal to be free anyway, the weight of the way that is left.
constexpr double WAITING_WEIGHT = 0.1;
/// The penalty in edges for each try of a node, and how much it grows with each try.
constexpr double PER_TRY = 0.15, PER_TRY_GROWTH = 0.1;
/// The penalty in edges for each earlier node in the same cell: at about the same time, and at any time.
constexpr double PER_NEIGHBOUR_THEN = 0.35, PER_NEIGHBOUR_EVER = 0.05;
/// Such a cell's side is the lesser of these, in edges and in cells of the goal field. It spans this many headings.
constexpr double CELL_IN_EDGES = 0.55, CELL_IN_FIELD_CELLS = 2.5, HEADINGS = 6;
/// How much nearer, in edges, a node must come to end a stall.
constexpr double PROGRESS = 0.5;
}  // namespace priority

/// GuidedSearch's extensions.
namespace guided
{
/// Edges tried in one extension. Aiming again is cheap, and edges further down the ranking make poor nodes.
constexpr unsigned ATTEMPTS = 2;
/// After this many iterations without progress, keep extending the newest node.
constexpr unsigned DIVE_AFTER = 25;
/// The random change of direction in a search for a better path, so that it does not find the same one each time.
constexpr double JITTER = 0.1;
/// From these iterations on, these shares of the iterations are an RRT's.
constexpr unsigned EXPLORE_FROM = 200, EXPLORE_MORE_FROM = 2000;
constexpr double EXPLORE_SHARE = 0.1, EXPLORE_MORE_SHARE = 0.4;
/// Of those iterations: the goal bias, and the share after which the search keeps extending the new node.
constexpr double EXPLORE_GOAL_BIAS = 0.1, EXPLORE_DIVE_SHARE = 0.3;
/// After a failed search: the nodes that the backward tree gains for each iteration of the stall, and the chance that
/// the goal field moves to finer cells.
constexpr unsigned BACKWARD_NODES_PER_STALL = 2;
constexpr double REFINE_CHANCE = 1.0 / 3;
}  // namespace guided

/// What GuidedSearch does when extending a node straight ahead has failed.
namespace detour
{
/// It starts this many nodes back on average, and this many more for each iteration of the stall.
constexpr double NODES_BACK = 1.3, NODES_BACK_PER_STALL = 0.03;
/// The share of detours that last for as many edges as they went back; the others last for a random part of that.
constexpr double FULL_LENGTH_SHARE = 0.5;
/// The share that brake and wait, while anything else still moves.
constexpr double WAIT_SHARE = 0.125;
/// The random offset to the unit direction grows by 1 in this many tries of a node, up to a limit.
constexpr double TRIES_PER_TURN = 3, MOST_TURN = 2;
/// The share that aim at a nearer point than usual, and the least fraction of the usual distance.
constexpr double SHORT_SHARE = 0.5, LEAST_REACH = 0.2;
/// The least fraction of its usual cost that a step has in the ranking.
constexpr double LEAST_HASTE = 0.3;
}  // namespace detour

/// Where Heuristic aims, and how edges are ranked.
namespace aim
{
/// The least and greatest distance ahead on the goal field, and that on the backward tree, in edges.
constexpr double NEAREST = 0.75, FARTHEST = 2.2, ON_BACKWARD_TREE = 0.7;
/// Within this many edges of the goal, aim at its whole state. A detour there moves the target by this many edges.
constexpr double FINAL_APPROACH = 1.7, DETOUR_NEAR_GOAL = 0.3;
/// The share of a detour's extensions that still aim at the whole state or along the backward tree.
constexpr double ON_COURSE_SHARE = 0.5;
/// The share of searches that ignore the backward tree, which can mislead: for a position goal, and for a pose.
constexpr double IGNORE_TREE_SHARE = 0.5, IGNORE_TREE_SHARE_FOR_POSE = 0.15;
/// What a step costs in the ranking, as a share of the way that it could cover. Below 1, long edges are favoured.
constexpr double STEP_PRICE = 0.75;
/// The share of an edge's duration that it costs to end at rest rather than at full speed ahead.
constexpr double SPEED_PRICE = 0.33;
/// The share of an edge's length that it costs to end turning by a radian in an edge's duration.
constexpr double SWERVE_PRICE = 0.01;
/// Turning to the goal's attitude takes this many times as long as travelling the same weighted distance.
constexpr double TURN_PRICE = 2;
/// States of the goal that are tried in search of the one where the robot can stay soonest.
constexpr unsigned PARKING_TRIES = 24;
/// The field's corners are cells, so its ways are a little long. This share of one is taken for a lower bound.
constexpr double LOWER_BOUND_SHARE = 0.98;
}  // namespace aim

namespace rrt
{
/// A node whose extension has failed this often is no longer anybody's nearest.
constexpr unsigned MOST_FAILURES = 2;
/// The share of iterations that pick a node at random. It keeps every node within reach, so that none is lost.
constexpr double RANDOM_NODE_SHARE = 0.02;
/// Where a goal is taken until some time: the share of targets that get a time, and its range as a share of that one.
constexpr double TIMED_SHARE = 0.5, EARLIEST = 0.5, LATEST = 1.3;
}  // namespace rrt

namespace joint
{
/// The goal bias of a robot that has reached its goal in some branch.
constexpr double BIAS_ONCE_ARRIVED = 0.7;
/// The share of motions that stop in the goal. The others drive on, as a robot that parks may shut another out.
constexpr double PARKING_SHARE = 0.9;
/// How often in one extension a robot that is in contact may propose another motion.
constexpr unsigned MOST_REPAIRS = 15;
}  // namespace joint
}  // namespace kite::tuning
