#include "view/View.h"

#include <kite/support/Files.h>
#include <kite/support/Names.h>

#include <iostream>

namespace kite::view
{
Format formatOf(const std::filesystem::path &path)
{
    const std::string ending = folded(path.extension().string());
    if (ending == ".svg")
        return Format::Picture;
    if (ending == ".html" || ending == ".htm")
        return Format::Page;
    throw Error(path.string(), ": the name must end in .html, for a page, or in .svg, for a picture");
}

void write(const std::filesystem::path &path, const Drawing &drawing, std::optional<double> time)
{
    const bool isPage = formatOf(path) == Format::Page;
    replaceFile(path, isPage ? page(drawing) : picture(drawing, time));
    if (isPage && drawing.dimensions == 3 && !hasSpaceView())
        std::cerr << "kite: warning: " << path.string()
                  << " shows the scene from above. For 3D, install libjs-three and build again.\n";
}
}  // namespace kite::view
