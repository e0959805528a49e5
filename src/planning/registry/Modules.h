#pragma once

#include <kite/support/Common.h>

#include <filesystem>
#include <vector>

/// Loadable modules, through Boost.DLL. Each function throws Error with the cause.
namespace kite::modules
{
/// The package's own modules lie here, beside the library, wherever that has been built, installed or moved.
std::filesystem::path packageFolder();

/// The library or program that holds an address.
std::filesystem::path fileOf(const void *address);

/// The names of a file's sections, read without loading it.
std::vector<std::string> sectionsOf(const std::filesystem::path &file);

/// Loads a module for the rest of the process. Gives the address of `symbol`, if one is named.
void *load(const std::filesystem::path &file, const std::string &symbol = "");
}  // namespace kite::modules
