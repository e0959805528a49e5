#include <kite/bundle/BundleOptions.h>
#include <kite/support/Parameter.h>

namespace kite
{
void BundleOptions::declareIn(ob::ParamSet &set)
{
    declare(set, "bundle_size", edges, 0, 2000000, "Edges in a bundle; 0 leaves it to the robot");
    declare(set, "radius", radius, 0, 100,
            "Of retrieval, where a key coordinate spans -1 to 1; 0 leaves it to the robot");
    declare(set, "candidates", candidates, 1, 100000, "The most edges that a node retrieves");
    declare(set, "rotation", rotation, "Let edges turn with the heading");
    declare(set, "shaped", shaped, "Favour long edges and zero and extreme controls, unlike the paper");
    declare(set, "bundle_seed", seed, "Seeds the bundle");
}
}  // namespace kite
