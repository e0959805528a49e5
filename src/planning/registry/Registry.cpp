#include "registry/Modules.h"

#include <kite/registry/Registry.h>
#include <kite/support/Names.h>

#include <algorithm>
#include <cstdlib>
#include <mutex>
#include <set>

namespace kite
{
namespace
{
namespace fs = std::filesystem;

struct Offer
{
    const char *name;
    detail::PlannerFactory factory;
    bool plansTeams;
    const void *anchor;
};

/// What modules offer as they load. It has its own lock, since they do so from inside the system's loader.
struct Offers
{
    std::mutex mutex;
    std::vector<Offer> waiting;

    static Offers &instance()
    {
        static Offers offers;
        return offers;
    }
};

std::string withoutPrefix(const std::string &name)
{
    const std::size_t colons = name.rfind("::");
    return colons == std::string::npos ? name : name.substr(colons + 2);
}

/// Throws Error unless the file exports planners for this version. Loading a file that is cut short would crash.
void checkModule(const fs::path &file)
{
    const std::string marker = KITE_PLUGIN_SECTION;
    bool marked = false;
    for (const std::string &section : modules::sectionsOf(file))
        if (section.compare(0, marker.size(), marker) == 0)
        {
            if (section != marker + KITE_PLUGIN_VERSION)
                throw Error("it was built for version ", section.substr(marker.size()),
                            ", and this is " KITE_PLUGIN_VERSION "; build it again");
            marked = true;
        }
    if (!marked)
        throw Error("it exports no planner with KITE_REGISTER_PLANNER");
}

class Registry
{
public:
    struct Entry : PlannerInfo
    {
        detail::PlannerFactory factory;
    };

    /// The planners there are now. Folders are listed at each call, so a module that has been added since is found.
    static std::vector<Entry> entries()
    {
        static Registry registry;
        const std::lock_guard lock(registry.mutex_);
        registry.refresh();
        return registry.entries_;
    }

private:
    void refresh()
    {
        // The package's names come first, so that nothing can take one over.
        const std::vector<Offer> fromProgram = takeOffers();
        if (entries_.empty())
            scan(modules::packageFolder() / "plugins");
        admit(fromProgram);

        const char *variable = std::getenv("KITE_PLUGIN_PATH");
        std::istringstream folders(variable ? variable : "");
        for (std::string folder; std::getline(folders, folder, ':');)
            if (!folder.empty())
                scan(folder);
    }

    void scan(const fs::path &folder)
    {
        std::error_code error;
        std::set<fs::path> files;
        for (fs::directory_iterator entry(folder, error); !error && entry != fs::end(entry); entry.increment(error))
            if (entry->path().extension() == ".so")
                files.insert(entry->path());
        if (error && seen_.insert(folder).second)
            OMPL_WARN("skipped the plugin folder %s: %s", folder.c_str(), error.message().c_str());
        for (const fs::path &file : files)
            load(file);
    }

    void load(const fs::path &file)
    {
        std::error_code unresolved;
        const fs::path real = fs::canonical(file, unresolved);
        if (!seen_.insert(unresolved ? file : real).second)
            return;
        try
        {
            if (!fs::is_regular_file(real, unresolved))
                throw Error("it is no file");
            checkModule(real);
            modules::load(real);
            admit(takeOffers());
        }
        catch (const Error &error)
        {
            OMPL_WARN("skipped the plugin %s: %s", file.c_str(), error.what());
        }
    }

    static std::vector<Offer> takeOffers()
    {
        const std::lock_guard lock(Offers::instance().mutex);
        return std::exchange(Offers::instance().waiting, {});
    }

    void admit(const std::vector<Offer> &offers)
    {
        for (const Offer &offer : offers)
        {
            const fs::path module = modules::fileOf(offer.anchor);
            const auto earlier = std::find_if(entries_.begin(), entries_.end(),
                                              [&](const Entry &entry) {
                                                  return folded(entry.name) == folded(offer.name) ||
                                                         folded(entry.name) == "kite::" + folded(offer.name);
                                              });
            if (earlier == entries_.end())
                entries_.push_back({{offer.name, module, offer.plansTeams}, offer.factory});
            else
                OMPL_WARN("skipped the duplicate planner %s in %s: %s already has %s", offer.name, module.c_str(),
                          earlier->module.c_str(), earlier->name.c_str());
        }
    }

    std::mutex mutex_;
    std::set<fs::path> seen_;
    std::vector<Entry> entries_;
};

Registry::Entry findEntry(const std::string &name)
{
    const std::vector<Registry::Entry> entries = Registry::entries();
    const std::string typed = folded(name);
    for (const std::string &full : {typed, "kite::" + typed})
        for (const Registry::Entry &entry : entries)
            if (folded(entry.name) == full)
                return entry;

    std::vector<std::string> all, near, matches;
    const Registry::Entry *match = nullptr;
    for (const Registry::Entry &entry : entries)
    {
        all.push_back(entry.name);
        const std::string bare = folded(withoutPrefix(entry.name));
        if (bare == typed)
        {
            match = &entry;
            matches.push_back(entry.name);
        }
        const bool begins = typed.size() >= 3 && bare.compare(0, typed.size(), typed) == 0;
        if (begins || !nearNames(withoutPrefix(typed), {bare}).empty() || !nearNames(typed, {entry.name}).empty())
            near.push_back(entry.name);
    }
    if (matches.size() == 1)
        return *match;
    if (!matches.empty())
        throw Error("the planner '", name, "' may be ", joined(matches, " or "), "; give its full name");
    if (all.empty())
        throw Error("unknown planner '", name, "': no plugin was found in ",
                    (modules::packageFolder() / "plugins").string());
    throw Error("unknown planner '", name, "'; ",
                near.empty() ? "the planners are " + joined(all) : "did you mean " + joined(near, " or ") + "?");
}
}  // namespace

bool detail::offerPlanner(const char *name, PlannerFactory factory, bool plansTeams, const void *anchor) noexcept
{
    const std::lock_guard lock(Offers::instance().mutex);
    Offers::instance().waiting.push_back({name, factory, plansTeams, anchor});
    return true;
}

std::vector<PlannerInfo> listPlanners()
{
    const std::vector<Registry::Entry> entries = Registry::entries();
    return {entries.begin(), entries.end()};
}

PlannerInfo findPlanner(const std::string &name)
{
    return findEntry(name);
}

ob::PlannerPtr loadPlanner(const std::string &name, const ob::SpaceInformationPtr &si)
{
    const Registry::Entry entry = findEntry(name);
    const auto withControls = std::dynamic_pointer_cast<oc::SpaceInformation>(si);
    if (!withControls)
        throw Error(entry.name, " plans with controls, and needs an ompl::control::SpaceInformation");
    ob::PlannerPtr planner = entry.factory(withControls);
    planner->setName(entry.name);
    return planner;
}
}  // namespace kite
