#include "cli/Commands.h"
#include "run/Settings.h"

#include <kite/registry/Registry.h>
#include <kite/support/Parameter.h>

#include <iostream>

namespace kite::cli
{
namespace
{
void describe(const PlannerInfo &info)
{
    std::cout << info.name << "  (" << (info.plansTeams ? "one robot or a team" : "one robot") << "; "
              << info.module.string() << ")\n";
    const ob::PlannerPtr planner = run::specimenOf(info.name);
    for (const auto &[name, parameter] : planner->params().getParams())
    {
        std::string setting = name + "=" + parameter->getValue();
        setting.resize(std::max<std::size_t>(setting.size() + 1, 28), ' ');
        std::cout << "    " << setting << run::ruleOf(*parameter) << '\n';
        if (const auto *described = dynamic_cast<const Parameter *>(parameter.get()))
            std::cout << "        " << described->getDescription() << '\n';
    }
}
}  // namespace

Exit runPlanners(Arguments &arguments)
{
    std::vector<std::string> names;
    bool namesOnly = false;
    arguments.operand("NAME", names);
    arguments.flag("names", namesOnly, "print only the names, one a line");
    arguments.epilogue(
        "Each parameter is shown as KEY=DEFAULT, with the values that it takes. Further planners come from\n"
        "the folders in KITE_PLUGIN_PATH, which has colons between them.");
    arguments.parse();

    std::vector<PlannerInfo> planners = names.empty() ? listPlanners() : std::vector<PlannerInfo>();
    for (const std::string &name : names)
        planners.push_back(findPlanner(name));
    for (const PlannerInfo &info : planners)
    {
        if (namesOnly)
        {
            std::cout << info.name << '\n';
            continue;
        }
        std::cout << (&info == planners.data() ? "" : "\n");
        try
        {
            describe(info);
        }
        catch (const std::exception &error)
        {
            // A plugin's planner may take only systems of its own kind.
            std::cout << "    its parameters cannot be shown: " << error.what() << '\n';
        }
    }
    return Exit::Done;
}
}  // namespace kite::cli
