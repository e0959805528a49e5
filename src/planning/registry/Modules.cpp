#include "registry/Modules.h"

#define BOOST_DLL_USE_STD_FS
#include <boost/dll/library_info.hpp>
#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>

namespace kite::modules
{
namespace fs = std::filesystem;

namespace
{
const char IN_THIS_LIBRARY = 0;
}

fs::path packageFolder()
{
    static const fs::path folder = fileOf(&IN_THIS_LIBRARY).parent_path() / "ompl_kite";
    return folder;
}

fs::path fileOf(const void *address)
{
    // The loader knows a program only by the name that it was called by, which need not lead to it.
    std::error_code unresolved;
    const fs::path file = fs::canonical(boost::dll::symbol_location_ptr(address), unresolved);
    return unresolved ? boost::dll::program_location() : file;
}

std::vector<std::string> sectionsOf(const fs::path &file)
{
    if (!std::ifstream(file))
        throw Error("it cannot be read");
    try
    {
        return boost::dll::library_info(file).sections();
    }
    catch (const std::exception &)
    {
        throw Error("it is cut short, or no shared library for this machine");
    }
}

void *load(const fs::path &file, const std::string &symbol)
{
    try
    {
        // Binding every symbol now turns a missing one into an error here, not a crash in the middle of a search.
        const boost::dll::shared_library library(file, boost::dll::load_mode::rtld_now |
                                                           static_cast<boost::dll::load_mode::type>(RTLD_NODELETE));
        return symbol.empty() ? nullptr : &library.get<char>(symbol);
    }
    catch (const std::system_error &error)
    {
        // Boost wraps the loader's own words, which are all that a person needs.
        const std::string message = error.what(), opening = "(dlerror: ";
        const std::size_t first = message.find(opening), last = message.rfind(')');
        if (first == std::string::npos || last == std::string::npos)
            throw Error(message);
        throw Error(message.substr(first + opening.size(), last - first - opening.size()));
    }
}
}  // namespace kite::modules
