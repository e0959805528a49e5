#include "lattice/LatticeGraph.h"

namespace kite
{
LatticeGraph::LatticeGraph(const ManoeuvreBundle &bundle)
  : bundle(bundle), steering(bundle.vehicle, bundle.grid), probe_(*bundle.vehicle.robot)
{
    const Vehicle &vehicle = bundle.vehicle;
    const double spacing = std::max(std::min(vehicle.half.x(), vehicle.half.y()), vehicle.robot->stride);
    // In half widths of the body. What little can hide between two steps so far apart, the drive finds.
    constexpr double BETWEEN_PROBES = 0.4;
    probedSteps_ = static_cast<unsigned>(std::clamp(BETWEEN_PROBES * spacing / vehicle.robot->stride, 1.0, 1e6));
    for (const ManoeuvreBundle::Gait &gait : bundle.gaits())
    {
        const auto isAlong = [&](const Line &line)
        { return (line.direction == gait.direction).all() || (line.direction == -gait.direction).all(); };
        // Of two ways that take the same time, the shorter is to be the quicker.
        const Line line{gait.direction, gait.rest,
                        static_cast<float>(gait.steps) + static_cast<float>(gait.direction.abs().sum() - 1) / 64,
                        2 * static_cast<int>(std::ceil(bundle.grid.way(gait.direction).norm() / spacing / 2))};
        if (const auto known = std::find_if(lines_.begin(), lines_.end(), isAlong); known == lines_.end())
            lines_.push_back(line);
        else if (line.steps < known->steps)
            *known = line;
        float &least = leastSteps_[gait.direction.abs().sum() - 1];
        least = std::min(least, line.steps);
    }
    leastSteps_[1] = std::min(leastSteps_[1], 2 * leastSteps_[0]);
    leastSteps_[2] = std::min(leastSteps_[2], leastSteps_[1] + leastSteps_[0]);
    leastSteps_[0] = std::min(leastSteps_[0], leastSteps_[1]);
}

Vertex LatticeGraph::at(const Cell &cell)
{
    const Vertex vertex = index_.obtain(keyOf(cell));
    if (vertex >= places_.size())
    {
        places_.resize(index_.size());
        pages_.push_back({cell - CellIndex::offsetOf(vertex)});
    }
    return vertex;
}

std::vector<NearPlace> LatticeGraph::around(const Point &position)
{
    std::vector<NearPlace> places;
    for (const Cell &cell : bundle.grid.around(position))
        places.push_back({at(cell), static_cast<float>((bundle.grid.centre(cell) - position).norm() /
                                                       bundle.vehicle.robot->stride)});
    return places;
}

bool LatticeGraph::isFree(Vertex vertex, std::size_t number)
{
    Place &place = places_[vertex];
    const auto bit = static_cast<std::uint16_t>(1U << number);
    if ((place.isProbed & bit) == 0)
    {
        const Line &line = lines_[number];
        const Point from = bundle.grid.way(cell(vertex)), way = bundle.grid.way(line.direction) / line.samples;
        bool fits = true;
        for (int sample = 0; sample <= line.samples && fits; ++sample)
            fits = probe_.fits(bundle.modes()[line.mode].state.data(), from + sample * way);
        place.isProbed |= bit;
        place.isFree |= fits ? bit : 0;
    }
    return (place.isFree & bit) != 0;
}

void LatticeGraph::probeEdges(Vertex vertex, Links links)
{
    // Two for each line through a place in space.
    std::array<Edge, 26> found;
    Edge *last = found.data();
    std::uint64_t hash = 0;
    for (std::size_t line = 0; line < lines_.size(); ++line)
        for (const int sign : {1, -1})
        {
            const Cell direction = sign * lines_[line].direction;
            Eigen::Index axis = 0;
            direction.abs().maxCoeff(&axis);
            Edge edge{vertex, 0};
            for (bool goesOn = links == ALL || direction.abs().sum() == 1; goesOn;)
            {
                const Vertex next = moved(edge.to, direction);
                if (!isFree(sign > 0 ? edge.to : next, line))
                    break;
                edge = {next, edge.steps + lines_[line].steps};
                goesOn = links == LANES && !bundle.grid.isOnLane(static_cast<unsigned>(axis), cell(next)[axis]);
                if (goesOn)
                    continue;
                *last++ = {edge.to - vertex, edge.steps};
                hash = mix(hash, (edge.to - vertex) | static_cast<std::uint64_t>(64 * edge.steps) << 32);
            }
        }
    unsigned &end = listOf_[hash];
    if (end == 0)
    {
        lists_.emplace_back(found.data(), last);
        end = static_cast<unsigned>(lists_.size());
    }
    places_[vertex].edges[links] = end - 1;
}

/// A search asks about many manoeuvres and takes few, so the last and the middle state come first.
LatticeGraph::Known &LatticeGraph::glance(Vertex vertex, const Manoeuvre &manoeuvre)
{
    if (Place &place = places_[vertex]; place.fitsEnd == 0)
    {
        fits_.resize(fits_.size() + bundle.size());
        place.fitsEnd = static_cast<std::uint32_t>(fits_.size());
    }
    Known &known = fits_[places_[vertex].fitsEnd - 1 - manoeuvre.number];
    const auto fitsAt = [&](unsigned step)
    { return probe_.fits(manoeuvre.track->state(step), bundle.grid.way(cell(vertex))); };
    // The lines through its ends cover a short move across open floor. If it does meet something, the drive shows that.
    const bool isShort = bundle.grid.span == 1 && manoeuvre.shift.matrix().squaredNorm() <= 5;
    if (known == Known::Not && isShort && isOpen(vertex) && isOpen(moved(vertex, manoeuvre.shift)))
        known = Known::Free;
    else if (known == Known::Not)
        known =
            fitsAt(manoeuvre.track->steps()) && fitsAt(manoeuvre.track->steps() / 2) ? Known::Likely : Known::Blocked;
    return known;
}

bool LatticeGraph::fits(Vertex vertex, const Manoeuvre &manoeuvre)
{
    Known &verdict = glance(vertex, manoeuvre);
    if (verdict == Known::Likely)
        verdict =
            probe_.fits(*manoeuvre.track, bundle.grid.way(cell(vertex)), probedSteps_) ? Known::Free : Known::Grazes;
    return verdict == Known::Free;
}

std::size_t LatticeGraph::bytes() const
{
    const std::size_t list = sizeof(std::vector<Edge>) + 2 * lines_.size() * sizeof(Edge);
    return places_.size() * sizeof(Place) + lists_.size() * list + listOf_.bytes() + index_.bytes() + fits_.capacity();
}
}  // namespace kite
