#pragma once

#include "files/Yaml.h"

#include <kite/team/Shape.h>

#include <filesystem>
#include <set>

/// Values that several kinds of file hold. Each reader throws Error with the file and the line, naming `what`.
namespace kite
{
double checkRange(const yaml::Node &node, const std::string &what, double value, double low, double high);
double readNumber(const yaml::Node &node, const std::string &what, double low, double high);
/// `count` numbers, where one may stand without brackets.
Point readPoint(const yaml::Node &node, const std::string &what, unsigned count, double low, double high);
Point readPosition(const yaml::Node &node, const std::string &what, unsigned dimensions);
std::vector<yaml::Node> readList(const yaml::Node &node, const std::string &what, std::size_t limit);
/// The corners of a simple polygon, with no coordinate beyond `most`.
std::vector<Point2> readPolygon(const yaml::Node &node, const std::string &what, double most);
/// The name of a robot, which joins those `taken`. One that would not tell it from the others is dropped, with a
/// warning, and the robot goes by its number.
std::string readName(const std::optional<yaml::Node> &node, std::size_t number, std::set<std::string> &taken);
/// For one that no file gives.
void checkGoalRadius(std::optional<double> radius);

/// The file that another file in `folder` names, perhaps with the backslashes of Windows.
std::filesystem::path pathFrom(const std::filesystem::path &folder, std::string name);

/// What `work` gives. Any Error of it is thrown again, after the node's place and `prefix`.
template <class Work>
auto at(const yaml::Node &node, const std::string &prefix, const Work &work)
{
    try
    {
        return work();
    }
    catch (const Error &error)
    {
        node.fail(prefix, error.what());
    }
}
}  // namespace kite
