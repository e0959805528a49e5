#include "view/Outline.h"
#include "view/Markup.h"

#include <algorithm>

namespace kite::view
{
namespace
{
double distanceToPiece(const Pixel &pixel, const Pixel &from, const Pixel &to)
{
    const Pixel along = to - from;
    const double share = along.isZero(0) ? 0 : std::clamp((pixel - from).dot(along) / along.squaredNorm(), 0.0, 1.0);
    return (from + share * along - pixel).norm();
}

/// Douglas and Peucker's simplification.
std::vector<Pixel> simplified(const std::vector<Pixel> &pixels, double slack)
{
    std::vector<Pixel> kept{pixels.front()};
    std::vector<std::size_t> ends{pixels.size() - 1};
    for (std::size_t from = 0; !ends.empty();)
    {
        std::size_t farthest = from;
        double most = slack;
        for (std::size_t i = from + 1; i < ends.back(); ++i)
            if (const double distance = distanceToPiece(pixels[i], pixels[from], pixels[ends.back()]); distance > most)
            {
                most = distance;
                farthest = i;
            }
        if (farthest != from)
        {
            ends.push_back(farthest);
            continue;
        }
        from = ends.back();
        ends.pop_back();
        kept.push_back(pixels[from]);
    }
    return kept;
}

/// Relative moves between rounded places, so that no error adds up.
std::string pathData(const std::vector<Pixel> &pixels)
{
    std::string data;
    Pixel last = Pixel::Zero();
    for (std::size_t i = 0; i < pixels.size(); ++i)
    {
        const Pixel next = (pixels[i] * 10).array().round() / 10;
        data.append(i == 0 ? "M" : i == 1 ? "l" : " ");
        data.append(rounded(next.x() - last.x())).append(" ").append(rounded(next.y() - last.y()));
        last = next;
    }
    return data;
}
}  // namespace

std::string lineThrough(const std::vector<Pixel> &pixels, double slack)
{
    return pixels.size() < 2 ? "" : pathData(simplified(pixels, slack));
}

double areaOf(const std::vector<Pixel> &corners)
{
    double twice = 0;
    for (std::size_t index = 2; index < corners.size(); ++index)
    {
        const Pixel first = corners[index - 1] - corners[0], second = corners[index] - corners[0];
        twice += first.x() * second.y() - first.y() * second.x();
    }
    return twice / 2;
}

std::string polygon(std::vector<Pixel> corners)
{
    if (areaOf(corners) < 0)
        std::reverse(corners.begin(), corners.end());
    return pathData(corners) + 'z';
}

std::string circle(const Pixel &centre, double radius)
{
    radius = std::round(radius * 10) / 10;
    const std::string arc = "a" + rounded(radius) + " " + rounded(radius) + " 0 0 1 ";
    return pathData({centre - Pixel(radius, 0)}) + arc + rounded(2 * radius) + " 0" + arc + rounded(-2 * radius) +
           " 0z";
}
}  // namespace kite::view
