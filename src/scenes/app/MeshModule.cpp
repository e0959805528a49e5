#include "app/Meshes.h"

#include <assimp/Importer.hpp>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <fcl/geometry/bvh/BVH_model.h>
#include <fcl/math/bv/OBBRSS.h>
#include <fcl/narrowphase/collision.h>

namespace kite::app
{
namespace
{
/// Far above any real use, and low enough that a mesh which is instanced without end is refused.
constexpr std::size_t MAX_VERTICES = 30'000'000;

void addNode(const aiScene &scene, const aiNode &node, aiMatrix4x4 transform, Mesh &result)
{
    transform *= node.mTransformation;
    for (unsigned index = 0; index < node.mNumMeshes; ++index)
    {
        const aiMesh &mesh = *scene.mMeshes[node.mMeshes[index]];
        const auto first = static_cast<unsigned>(result.vertices.size());
        if (first + std::size_t{mesh.mNumVertices} > MAX_VERTICES)
            throw Error("it has more than ", MAX_VERTICES, " vertices");
        for (unsigned vertex = 0; vertex < mesh.mNumVertices; ++vertex)
        {
            const aiVector3D place = transform * mesh.mVertices[vertex];
            if (!result.vertices.emplace_back(place.x, place.y, place.z).allFinite())
                throw Error("it has a vertex that is not finite");
        }
        for (unsigned face = 0; face < mesh.mNumFaces; ++face)
            if (const unsigned *corners = mesh.mFaces[face].mIndices; mesh.mFaces[face].mNumIndices == 3)
                result.triangles.push_back({first + corners[0], first + corners[1], first + corners[2]});
    }
    for (unsigned child = 0; child < node.mNumChildren; ++child)
        addNode(scene, *node.mChildren[child], transform, result);
}

Mesh read(const std::filesystem::path &path)
{
    // The coordinates in a problem file refer to the result of just these steps.
    const unsigned steps = aiProcess_GenNormals | aiProcess_Triangulate | aiProcess_JoinIdenticalVertices |
                           aiProcess_SortByPType | aiProcess_OptimizeGraph;
    Assimp::Importer importer;
    const aiScene *scene = importer.ReadFile(path.string(), steps | aiProcess_ValidateDataStructure);
    if (!scene)
        throw Error(importer.GetErrorString());
    Mesh mesh;
    // For a file with no geometry, Assimp makes up a mesh from its nodes and marks the scene as incomplete.
    if (scene->mRootNode && (scene->mFlags & AI_SCENE_FLAGS_INCOMPLETE) == 0)
        addNode(*scene, *scene->mRootNode, aiMatrix4x4(), mesh);
    if (mesh.triangles.empty())
        throw Error("it holds no triangles");
    return mesh;
}

using Tree = fcl::BVHModel<fcl::OBBRSSd>;

std::shared_ptr<const Tree> makeTree(const Mesh &mesh)
{
    std::vector<fcl::Triangle> triangles;
    triangles.reserve(mesh.triangles.size());
    for (const auto &corners : mesh.triangles)
        triangles.emplace_back(corners[0], corners[1], corners[2]);
    const auto tree = std::make_shared<Tree>();
    tree->beginModel();
    tree->addSubModel(mesh.vertices, triangles);
    tree->endModel();
    return tree;
}

MeshSupport::Collider makeCollider(const Mesh &robot, const Mesh &world)
{
    return [robot = makeTree(robot), world = makeTree(world)](const Eigen::Isometry3d &pose)
    {
        fcl::CollisionResultd result;
        return fcl::collide(robot.get(), pose, world.get(), fcl::Transform3d::Identity(), fcl::CollisionRequestd(),
                            result) > 0;
    };
}
}  // namespace
}  // namespace kite::app

extern "C" KITE_EXPORT const kite::app::MeshSupport kiteMeshSupport = {kite::app::read, kite::app::makeCollider};
