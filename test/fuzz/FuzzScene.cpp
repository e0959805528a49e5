#include "Fuzz.h"

#include <kite/scene/SceneFile.h>

/// A scene that is accepted must make a team, and read back as it is written.
void kite::fuzz::tryInput(std::string_view bytes)
{
    Warnings warnings;
    const std::optional<Scene> scene = unlessRefused([&] { return parseScene(bytes, "scene", 0, &warnings); });
    if (!scene)
        return;
    makeTeam(*scene);
    const std::string written = toYaml(*scene);
    if (toYaml(parseScene(written)) != written)
        throw Error("this scene reads back as another:\n", written);
}
