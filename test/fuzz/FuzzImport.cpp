#include "Fuzz.h"

#include "generate/Import.h"

/// Tries the input as each kind of text that kite scene takes, lying beside the seeds. What gives a scene must give one
/// that the scene reader takes.
void kite::fuzz::tryInput(std::string_view bytes)
{
    const std::string content(bytes), stem = KITE_SOURCE_DIR "/test/fuzz/seeds/import";
    for (const char *ending : {".map", ".yaml"})
        unlessRefused([&] { return parseMap(content, stem + ending); });
    for (const char *ending : {".scen", ".yaml"})
    {
        SceneRecipe recipe;
        recipe.robots = 0;
        recipe.file = stem + ending;
        if (const std::optional<Scene> scene = unlessRefused([&] { return importScene(recipe, content, nullptr); }))
            makeTeam(parseScene(toYaml(*scene)));
    }
}
