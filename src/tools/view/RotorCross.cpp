#include "view/RotorCross.h"

#include <kite/support/Angle.h>

namespace kite::view
{
Triangles rotorCross(double radius)
{
    // In radii.
    constexpr double ARM = 0.66, ARM_WIDTH = 0.09, ROTOR = 0.32, ROTOR_HEIGHT = 0.08, FIN = 0.45;
    constexpr unsigned ROTOR_SIDES = 10;
    const auto towards = [](double angle) { return Point(std::cos(angle), std::sin(angle), 0); };
    const Point up = Point::UnitZ();
    Triangles mesh;
    // A ridge has a width from every side, where a flat piece would vanish edge on.
    const auto addRidge = [&](const Point &tip, const Point &left, const Point &right, const Point &top) {
        mesh.insert(mesh.end(), {{tip, left, right}, {tip, right, top}, {tip, top, left}, {left, top, right}});
    };
    for (const double angle : {PI / 4, 3 * PI / 4, -3 * PI / 4, -PI / 4})
    {
        const Point hub = ARM * towards(angle), across = ARM_WIDTH * towards(angle + PI / 2);
        addRidge(hub, across, -across, 1.5 * ARM_WIDTH * up);
        for (unsigned side = 0; side < ROTOR_SIDES; ++side)
            mesh.push_back({hub + ROTOR_HEIGHT * up, hub + ROTOR * towards(2 * PI * side / ROTOR_SIDES),
                            hub + ROTOR * towards(2 * PI * (side + 1) / ROTOR_SIDES)});
    }
    addRidge({FIN, 0, 0}, {-FIN / 2, ARM_WIDTH, 0}, {-FIN / 2, -ARM_WIDTH, 0}, {-FIN / 2, 0, FIN});
    for (auto &corners : mesh)
        for (Point &corner : corners)
            corner *= radius;
    return mesh;
}
}  // namespace kite::view
