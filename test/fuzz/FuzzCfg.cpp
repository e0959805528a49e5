#include "Fuzz.h"

#include <kite/app/Problem.h>

#include <unistd.h>

#include <fstream>

/// A problem that is accepted must make a team. The input lies beside copies of the shipped meshes, which it may name.
void kite::fuzz::tryInput(std::string_view bytes)
{
    const std::string path = text(KITE_MESH_DIR "/", ::getpid(), ".cfg");
    if (!(std::ofstream(path) << bytes << std::flush))
        throw Error("cannot write ", path);
    std::vector<std::string> warnings;
    if (const std::optional<app::Problem> problem = unlessRefused([&] { return app::readProblem(path, &warnings); }))
        app::makeTeam(*problem);
}
