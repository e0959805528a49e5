#include "Fuzz.h"

#include <kite/scene/PlanFile.h>

/// A plan that fits the team must get a verdict, and read back as it is written.
void kite::fuzz::tryInput(std::string_view bytes)
{
    static const Scene scene = readScene(KITE_SOURCE_DIR "/test/files/format1/scene.yaml");
    static const Team team = makeTeam(scene);
    Warnings warnings;
    const std::optional<Plan> plan =
        unlessRefused([&] { return parsePlan(std::string(bytes), "plan", &warnings).toPlan(team); });
    if (!plan)
        return;
    if (const std::optional<Fault> fault = validate(team, *plan))
        fault->describe();
    for (const PlanFormat format : {PlanFormat::Yaml, PlanFormat::Json})
    {
        const std::string written = formatPlan(*plan, {}, format);
        if (formatPlan(parsePlan(written).toPlan(team), {}, format) != written)
            throw Error("this plan reads back as another:\n", written);
    }
}
