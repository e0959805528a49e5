#include "files/Values.h"

#include "models/Limits.h"
#include "support/Spelling.h"

namespace kite
{
using yaml::Node;

double checkRange(const Node &node, const std::string &what, double value, double low, double high)
{
    if (value < 0 && low == 0)
        node.fail(what, " must not be negative, but has ", value);
    if (value < low || value > high)
        node.fail(what, " must be within the limits of ", low, " and ", high, ", but has ", value);
    return value;
}

double readNumber(const Node &node, const std::string &what, double low, double high)
{
    return checkRange(node, what, node.number(what), low, high);
}

Point readPoint(const Node &node, const std::string &what, unsigned count, double low, double high)
{
    const std::vector<double> values =
        node.isScalar() && count == 1 ? std::vector{node.number(what)} : node.numbers(what);
    if (values.size() != count)
        node.fail(what, " needs ", count, count == 1 ? " number" : " numbers", ", but has ", values.size());
    Point point = Point::Zero();
    for (unsigned axis = 0; axis < count; ++axis)
        point[axis] = checkRange(node, what, values[axis], low, high);
    return point;
}

Point readPosition(const Node &node, const std::string &what, unsigned dimensions)
{
    return readPoint(node, what, dimensions, -MAX_COORDINATE, MAX_COORDINATE);
}

std::vector<Node> readList(const Node &node, const std::string &what, std::size_t limit)
{
    std::vector<Node> items = node.items("'" + what + "'");
    if (items.size() > limit)
        node.fail("there are ", items.size(), ' ', what, ", more than the limit of ", limit);
    return items;
}

std::vector<Point2> readPolygon(const Node &node, const std::string &what, double most)
{
    const std::string each = "a corner of " + what;
    std::vector<Point2> corners;
    for (const Node &item : node.items(what))
        corners.emplace_back(readPoint(item, each, 2, -most, most).head<2>());
    at(node, what + ": ", [&] { return Shape::polygon(corners); });
    return corners;
}

std::string readName(const std::optional<Node> &node, std::size_t number, std::set<std::string> &taken)
{
    if (!node)
        return {};
    std::string name = node->isScalar() ? node->string("a name") : "";
    const auto isControl = [](unsigned char letter) { return letter < ' ' || letter == 127; };
    if (name.empty() || name.size() > MAX_NAME_BYTES || std::any_of(name.begin(), name.end(), isControl))
        node->warn(
            text("ignoring the name of robot ", number, ", which must be one line of 1 to ", MAX_NAME_BYTES, " bytes"));
    else if (!taken.insert(name).second)
        node->warn("an earlier robot is named " + inQuotes(name) + " too, so the later ones go by their numbers");
    else
        return name;
    return {};
}

void checkGoalRadius(std::optional<double> radius)
{
    if (radius && !(*radius > 0 && *radius <= MAX_COORDINATE))
        throw Error("the goal radius must be above 0 and at most ", MAX_COORDINATE, ", not ", *radius);
}

std::filesystem::path pathFrom(const std::filesystem::path &folder, std::string name)
{
    if (std::error_code absent; !std::filesystem::exists(folder / name, absent))
        std::replace(name.begin(), name.end(), '\\', '/');
    return folder / name;
}
}  // namespace kite
