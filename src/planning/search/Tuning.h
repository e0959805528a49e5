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
constexpr double HEURISTIC_WEIGHT = 2.5;
/// The penalty in edges for each try of a node.
constexpr double PER_TRY = 0.15;
/// The penalty in edges for each earlier node in the same cell: at about the same time, and at any time.
constexpr double PER_NEIGHBOUR_THEN = 0.35, PER_NEIGHBOUR_EVER = 0.15;
/// Such a cell's side is the lesser of these, in edges and in cells of the goal field. It spans this many headings.
constexpr double CELL_IN_EDGES = 0.55, CELL_IN_FIELD_CELLS = 2.5, HEADINGS = 6;
/// How much nearer, in edges, a node must come to end a stall.
constexpr double PROGRESS = 0.5;
}  // namespace priority

/// GuidedSearch's extensions.
namespace guided
{
/// After this many iterations without progress, keep extending the newest node, and rank the short edges too.
constexpr unsigned DIVE_AFTER = 25;
/// After this many, the price of swerving is down to half, as a tight place needs sharp turns.
constexpr double UNSTEADY_AFTER = 20;
/// The random change of direction in a search for a better path, so that it does not find the same one each time.
constexpr double JITTER = 0.1;
/// From this iteration on, this share of them are an RRT's.
constexpr unsigned EXPLORE_FROM = 200;
constexpr double EXPLORE_SHARE = 0.15;
/// Of those iterations: the goal bias, and the share after which the search keeps extending the new node.
constexpr double EXPLORE_GOAL_BIAS = 0.1, EXPLORE_DIVE_SHARE = 0.3;
/// After this many iterations without progress, this share of the detours hold controls at their bounds. The tightest
/// places leave no other way, and no random edge comes near enough to it.
constexpr double BANG_BANG_AFTER = 60, BANG_BANG_SHARE = 0.3;
/// Such a detour lasts for up to this many edges, and has this chance of another control at each.
constexpr unsigned BANG_BANG_EDGES = 30;
constexpr double BANG_BANG_SWITCH = 0.12;
/// After this many iterations without progress, it looks for a narrow passage ahead of this share of its new nodes, for
/// this share of the goal's landing range, unless other robots are in the way.
constexpr double PASSAGE_AFTER = 100, PASSAGE_SHARE = 0.3, PASSAGE_RANGE = 0.5;
/// After this many iterations without progress, a goal field that may lead through thin walls moves to finer cells,
/// unless other robots are in the way.
constexpr unsigned LEAK_AFTER = 150;
/// After a failed search: the nodes that the backward tree expands for each iteration of the stall, the same where
/// other robots were in the way, and the chance that the goal field moves to finer cells.
constexpr unsigned BACKWARD_NODES_PER_STALL = 3;
constexpr unsigned BACKWARD_NODES_AMONG_OTHERS = 1;
constexpr double REFINE_CHANCE = 1.0 / 3;
}  // namespace guided

/// What GuidedSearch does when extending a node straight ahead has failed.
namespace detour
{
/// It starts this many nodes back on average, and this many more for each iteration of the stall.
constexpr double NODES_BACK = 1, NODES_BACK_PER_STALL = 0.03;
/// The share that brake and wait, while anything else still moves.
constexpr double WAIT_SHARE = 0.1;
/// The random offset to the unit direction grows by 1 in this many tries of a node, up to a limit.
constexpr double TRIES_PER_TURN = 3, MOST_TURN = 2;
}  // namespace detour

/// Where Heuristic aims, and how edges are ranked.
namespace aim
{
/// The least and greatest distance ahead on the goal field, in edges.
constexpr double NEAREST = 0.9, FARTHEST = 1.5;
/// The share of the edges, the longest, that are ranked on the way to a goal more than an edge off.
constexpr double LONG_SHARE = 1.0 / 3;
/// Within this many edges of the goal, aim at its whole state. A detour there moves the target by this many edges.
constexpr double FINAL_APPROACH = 1.7, DETOUR_NEAR_GOAL = 0.3;
/// The share of a detour's extensions that still aim at the whole state.
constexpr double ON_COURSE_SHARE = 0.5;
/// What a step costs in the ranking, as a share of the way that it could cover. Below 1, long edges are favoured.
constexpr double STEP_PRICE = 0.4;
/// What it costs to end at rest rather than at full speed ahead, in edges.
constexpr double SPEED_PRICE = 1.4;
/// The turn rate to end with makes up this share of the angle off course in an edge's duration.
constexpr double STEERING_GAIN = 0.7;
/// The share of an edge's length that it costs to miss that rate by a radian in an edge's duration: for a robot that
/// steers at once, and for one whose turn outlasts its control, as a car's does. It is highest on course, and falls to
/// 0 at a right angle, or for the second kind to a least price.
constexpr double SWERVE_PRICE = 0.8, LASTING_SWERVE_PRICE = 0.2, LEAST_LASTING_SWERVE_PRICE = 0.01;
/// Turning to the goal's attitude takes this many times as long as travelling the same weighted distance.
constexpr double TURN_PRICE = 2;
/// States of the goal that are tried in search of the one where the robot can stay soonest.
constexpr unsigned PARKING_TRIES = 24;
/// The field's corners are cells, so its ways are a little long. This share of one is taken for a lower bound.
constexpr double LOWER_BOUND_SHARE = 0.98;
}  // namespace aim

/// When Lander tries, and from what guess. Lengths are in the goal's landing ranges, and work in steps propagated.
namespace landing
{
/// It tries from a node where braking would end this near the goal.
constexpr double NEAR = 0.4;
/// The work that each such node allows it. For a goal that is easy to hit, the first so many nodes allow none.
constexpr double CREDIT = 400, EASY_GOAL_DELAY = 100;
/// A node whose distance is at most this share of the least so far gets a try in any case.
constexpr double MUCH_NEARER = 0.5;
/// It does not try while the goal is taken for longer than the robot needs for this length.
constexpr double LONGEST_WAIT = 1;
/// It corrects from this to the whole of one range, as this many motions, and adds this many of no length.
constexpr double LEAST_BACK = 0.4;
constexpr unsigned LEAST_MOTIONS = 4, MOST_MOTIONS = 7, SPARE_MOTIONS = 2;
/// This share of its later tries end in a manoeuvre, of motions up to this long.
constexpr double MANOEUVRE_SHARE = 0.7, LONGEST_MOTION = 0.5;
constexpr unsigned ITERATIONS = 14;
/// Its credit halves after this many failed tries, as the node is then not what is wrong.
constexpr double PATIENT_TRIES = 6;
/// The work that each node in a cell of the backward tree allows it, and the least and most that it corrects of either
/// tree.
constexpr double JOIN_CREDIT = 1000, SHORTEST_JOIN = 0.1, LONGEST_JOIN = 0.6;
/// A straight drive serves a goal whose heading is within this many radians of the start's.
constexpr double STRAIGHT_AHEAD = 0.1;
}  // namespace landing

/// When Repairer tries, and how hard.
namespace repair
{
/// GuidedSearch turns to it after this many iterations without progress.
constexpr unsigned AFTER = 100;
/// The iterations between two tries: for a robot that needs repair, and for any other while nobody is in its way.
constexpr unsigned SHORT_PAUSE = 300, LONG_PAUSE = 3000;
/// The share of later tries that begin as a branch of the tree does, or as the old track.
constexpr double BRANCH_SHARE = 0.3;
/// The shots of a first repair. One that tightens a track has from twice these to this many, and this slack.
constexpr unsigned SHOTS = 24, MOST_SHOTS = 100;
constexpr double TIGHT_SLACK = 1e-3;
/// The share of tries at a better track that tighten the old one. A new one is tightened if it costs less than this
/// many times what is allowed.
constexpr double TIGHTEN_SHARE = 0.3, WORTH_TIGHTENING = 1.25;
}  // namespace repair

/// What Smoother works on, and what it takes for smooth.
namespace smoothing
{
/// A window's length, in the goal's landing ranges, the motions that it is cut into, and the optimizer's iterations.
constexpr double SHORTEST_WINDOW = 0.4, LONGEST_WINDOW = 3;
constexpr unsigned LEAST_MOTIONS = 4, MOST_MOTIONS = 10, ITERATIONS = 8;
/// The chance of a motion of no length between two others.
constexpr double SPARE_SHARE = 0.2;
/// In roughness: the radians that a jump across a control's range counts as, and the share of that for any change at
/// all.
constexpr double PER_JUMP = 0.05, PER_CHANGE = 0.1;
}  // namespace smoothing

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
