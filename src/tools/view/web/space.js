// The view in three dimensions, drawn by three.js. Bodies of one shape and colour are one instanced mesh.
'use strict';

function geometryOf(coordinates) {
  return new THREE.BufferGeometry().setAttribute('position', new THREE.Float32BufferAttribute(coordinates, 3));
}

function surfaceOf(triangles) {
  const geometry = geometryOf(triangles);
  geometry.computeVertexNormals();
  return geometry;
}

/** A line through points, as the ends of its pieces. */
const piecesOf = points => points.slice(1).flatMap((point, i) => [...points[i], ...point]);

const isBall = shape => shape.half.every(side => side === 0);
const extentOf = shape => shape.half.map(side => Math.max(side + shape.radius, 1e-6));

class SpaceView {
  /** Throws if the browser has no WebGL. */
  constructor(plan, stage, redraw) {
    Object.assign(this, {plan, stage, redraw});
    this.key = 'Pale spheres are goals' + (plan.stations.length ? ' · open cubes are stops' : '');
    this.hint = 'Drag to orbit · right-drag to pan · scroll to zoom · click a robot';
    const canvas = document.createElement('canvas');
    const context = canvas.getContext('webgl', {antialias: true, alpha: true});
    if (!context) throw new Error('this browser has no WebGL');
    this.renderer = new THREE.WebGLRenderer({canvas, context, alpha: true});
    this.canvases = [stage.appendChild(canvas)];
    this.span = Math.hypot(...plan.size);
    this.camera = new THREE.PerspectiveCamera(32, 1, this.span / 500, this.span * 50);
    this.camera.up.set(0, 0, 1);
    this.orbit = new THREE.OrbitControls(this.camera, canvas);
    Object.assign(this.orbit, {enableKeys: false, screenSpacePanning: true, maxDistance: this.span * 20});
    this.orbit.addEventListener('change', redraw);
    this.scene = new THREE.Scene();
    this.placer = new THREE.Object3D();
    const sky = new THREE.HemisphereLight(0xffffff, 0x8f9bb0, 0.8), sun = new THREE.DirectionalLight(0xffffff, 0.35);
    sky.position.set(0, 0, 1);
    sun.position.set(1, -2, 3);
    this.scene.add(sky, sun);
    this.addRoom();
    this.addObstacles();
    this.addStations();
    this.addRobots();
    this.addTrails();
    this.fit();
  }

  add(object) {
    object.frustumCulled = false;  // Instances lie outside their geometry's own bounds.
    this.scene.add(object);
    return object;
  }

  addLines(geometry, style) {
    const ink = new THREE.LineBasicMaterial({transparent: true, depthWrite: false, ...style});
    return this.add(new THREE.LineSegments(geometry, ink));
  }

  /** Sets `placer` to a place, a size and a heading. */
  place(centre, extent, heading = 0) {
    this.placer.position.set(...centre);
    this.placer.scale.set(...extent);
    this.placer.rotation.set(0, 0, heading);
    this.placer.updateMatrix();
    return this.placer.matrix;
  }

  /** Many of one geometry, with `matrixOf` each. */
  addMany(geometry, material, items, matrixOf) {
    // three.js keeps the instances' matrices with the geometry, so two meshes cannot share one.
    const mesh = new THREE.InstancedMesh(geometry.clone(), material, items.length);
    items.forEach((item, i) => mesh.setMatrixAt(i, matrixOf(item)));
    return items.length ? this.add(mesh) : mesh;
  }

  /** The edges of many boxes, with `matrixOf` each. */
  addFrames(items, matrixOf, style) {
    const corners = new THREE.EdgesGeometry(new THREE.BoxBufferGeometry(2, 2, 2)).attributes.position;
    const corner = new THREE.Vector3();
    const edges = items.flatMap(item => {
      const matrix = matrixOf(item);
      return Array.from({length: corners.count}, (_, i) =>
        corner.fromBufferAttribute(corners, i).applyMatrix4(matrix).toArray()).flat();
    });
    this.addLines(geometryOf(edges), style);
  }

  addRoom() {
    const {min, max, size, centre, colours} = this.plan, spacing = this.gridSpacing = roundLength(this.span / 30);
    const floor = this.add(new THREE.Mesh(new THREE.PlaneBufferGeometry(size[0], size[1]),
                                          new THREE.MeshBasicMaterial({color: 0xffffff, depthWrite: false})));
    floor.position.set(centre[0], centre[1], min[2]);
    floor.renderOrder = -1;
    const grid = [];
    for (let x = Math.ceil(min[0] / spacing); x * spacing < max[0]; x++)
      grid.push(x * spacing, min[1], min[2], x * spacing, max[1], min[2]);
    for (let y = Math.ceil(min[1] / spacing); y * spacing < max[1]; y++)
      grid.push(min[0], y * spacing, min[2], max[0], y * spacing, min[2]);
    this.addLines(geometryOf(grid), {color: colours.border, opacity: 0.25});
    const frame = new THREE.EdgesGeometry(new THREE.BoxBufferGeometry(...size.map(side => side || 1e-6)));
    this.addLines(frame, {color: colours.border, opacity: 0.7}).position.set(...centre);
  }

  addObstacles() {
    const {obstacles, world, colours, dimensions} = this.plan;
    // In space, obstacles would hide the robots behind them.
    const glass = side => new THREE.MeshLambertMaterial(
      {color: colours.obstacle, side, transparent: dimensions === 3, opacity: dimensions === 3 ? 0.3 : 1,
       depthWrite: dimensions !== 3, polygonOffset: true, polygonOffsetFactor: 1});
    const matrixOf = shape => this.place(shape.centre, extentOf(shape), shape.heading);
    const cube = new THREE.BoxBufferGeometry(2, 2, 2), boxes = obstacles.filter(shape => !isBall(shape));
    this.addMany(cube, glass(THREE.FrontSide), boxes, matrixOf);
    this.addMany(new THREE.SphereBufferGeometry(1, 32, 20), glass(THREE.FrontSide), obstacles.filter(isBall), matrixOf);
    const edge = {color: colours.obstacleEdge, opacity: 0.55};
    this.addFrames(boxes, matrixOf, edge);
    if (world.length) {
      const surface = this.add(new THREE.Mesh(surfaceOf(world), glass(THREE.DoubleSide)));
      this.addLines(new THREE.EdgesGeometry(surface.geometry, 30), edge);
    }
  }

  /** Open frames, so that a robot inside shows, each with a line down to the floor that tells where it is. */
  addStations() {
    const {stations, colours, min} = this.plan, halfOf = radius => Math.max(radius, this.span / 300);
    this.addFrames(stations, ({centre, radius}) => this.place(centre, Array(3).fill(halfOf(radius))),
                   {color: colours.ink});
    const posts = stations.flatMap(({centre: [x, y, z], radius}) =>
      [x, y, min[2], x, y, Math.max(min[2], z - halfOf(radius))]);
    this.addLines(geometryOf(posts), {color: colours.ink, opacity: 0.3});
  }

  addRobots() {
    const {robots, palette, isCrowd} = this.plan;
    const ball = new THREE.SphereBufferGeometry(1, isCrowd ? 10 : 24, isCrowd ? 7 : 16);
    const cube = new THREE.BoxBufferGeometry(2, 2, 2);
    this.bodies = [];
    for (const color of palette) {
      const team = robots.filter(robot => robot.colour === color), parts = team.flatMap(robot => robot.parts);
      const addBodies = (geometry, items) => {
        const paint = new THREE.MeshLambertMaterial({color, side: THREE.DoubleSide});
        this.bodies.push([this.addMany(geometry, paint, items, part => this.placePart(part, 0)), items]);
      };
      addBodies(ball, parts.filter(part => !part.mesh && isBall(part)));
      addBodies(cube, parts.filter(part => !part.mesh && !isBall(part)));
      for (const part of parts.filter(part => part.mesh)) addBodies(surfaceOf(part.mesh), [part]);
      const haze = new THREE.MeshLambertMaterial({color, transparent: true, opacity: 0.2, depthWrite: false});
      this.addMany(ball, haze, team, robot => this.place(robot.goal, Array(3).fill(robot.goalRadius || 1e-6)));
    }
    const shade = new THREE.MeshBasicMaterial({color: 0, transparent: true, opacity: 0.14, depthWrite: false});
    this.shadows = this.addMany(new THREE.CircleBufferGeometry(1, 16), shade, robots, () => this.placer.matrix);
    this.shadows.visible = this.plan.dimensions === 3;
  }

  placePart(part, step) {
    this.place(pointAt(part.centre, step), part.mesh ? [1, 1, 1] : extentOf(part), angleAt(part.heading, step));
    if (part.attitude) {
      const at = whole => new THREE.Quaternion(...part.attitude.map(column => valueAt(column, whole))).normalize();
      this.placer.quaternion.copy(at(Math.floor(step)).slerp(at(Math.floor(step) + 1), step % 1));
      this.placer.updateMatrix();
    }
    return this.placer.matrix;
  }

  addTrails() {
    const {robots, tail} = this.plan, coloured = {vertexColors: THREE.VertexColors};
    const lines = (pieces, opacity) => {
      const colours = robots.flatMap((robot, i) =>
        Array(pieces[i].length / 3).fill(new THREE.Color(robot.colour).toArray()).flat());
      const geometry = geometryOf(pieces.flat()).setAttribute('color', new THREE.Float32BufferAttribute(colours, 3));
      return this.addLines(geometry, {...coloured, opacity});
    };
    this.makeWhole = () => lines(robots.map(robot => piecesOf(this.plan.wholeTrail(robot))), 0.4);
    this.tailRoom = 6 * (tail.pieces + 2);
    this.tails = lines(robots.map(() => Array(this.tailRoom).fill(0)), 1);
    this.pickedTrail = this.addLines(geometryOf([]), {depthTest: false});
  }

  /** From a corner, just far enough to see all of the workspace. */
  fit() {
    const {size, centre, dimensions} = this.plan, slope = Math.tan(this.camera.fov * Math.PI / 360);
    const back = this.camera.position.set(0.42, -0.78, dimensions === 3 ? 0.46 : 0.9).normalize();
    const right = this.camera.up.clone().cross(back).normalize(), up = back.clone().cross(right);
    const aspect = this.stage.clientWidth / this.stage.clientHeight || 1;
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map(bits =>
      new THREE.Vector3(...size.map((side, axis) => side * ((bits >> axis & 1) - 0.5))));
    const reach = (way, share) =>
      Math.max(...corners.map(corner => corner.dot(way) * share + corner.dot(back) * slope));
    const [above, below] = [reach(up, 1), reach(up, -1)];
    const aside = Math.max(reach(right, 1 / aspect), reach(right, -1 / aspect));
    this.orbit.target.set(0, 0, 0);
    this.focus(new THREE.Vector3(...centre).addScaledVector(up, (above - below) / 2).toArray(),
               1.08 * Math.max((above + below) / 2, aside));
    this.fitted = this.camera.position.clone();
  }

  /** Moves in until `reach` metres around a point fill the view. */
  focus(point, reach) {
    const distance = Math.min(reach, 2 * this.span) / Math.tan(this.camera.fov * Math.PI / 360);
    this.camera.position.sub(this.orbit.target).setLength(distance).add(new THREE.Vector3(...point));
    this.orbit.target.set(...point);
    this.orbit.update();
    this.redraw();
  }

  /** Not a number for a point behind the camera. */
  project(point) {
    const {x, y, z} = new THREE.Vector3(...point).project(this.camera);
    return z > 1 ? [NaN, NaN] : [(1 + x) * this.stage.clientWidth / 2, (1 - y) * this.stage.clientHeight / 2];
  }

  pixelsAt(point) {
    const distance = this.camera.position.distanceTo(new THREE.Vector3(...point));
    return this.stage.clientHeight / (2 * distance * Math.tan(this.camera.fov * Math.PI / 360));
  }

  draw({step, trails, picked}) {
    const {plan, renderer, camera} = this, {clientWidth, clientHeight} = this.stage;
    const size = [clientWidth, clientHeight, devicePixelRatio].join();
    if (size !== this.size) {
      this.size = size;
      renderer.setDrawingBufferSize(clientWidth, clientHeight, devicePixelRatio);
      camera.aspect = clientWidth / clientHeight;
      camera.updateProjectionMatrix();
      if (camera.position.distanceTo(this.fitted) < this.span / 1000) this.fit();
    }
    for (const [mesh, parts] of this.bodies) {
      parts.forEach((part, i) => mesh.setMatrixAt(i, this.placePart(part, step)));
      mesh.instanceMatrix.needsUpdate = true;
    }
    const tails = this.tails.geometry.attributes.position;
    tails.array.fill(0);
    for (const robot of plan.robots) {
      const [x, y] = robot.position(step);
      this.shadows.setMatrixAt(robot.index, this.place([x, y, plan.min[2]], Array(3).fill(robot.reach)));
      if (trails !== 'none') tails.array.set(piecesOf(plan.recentTrail(robot, step)), robot.index * this.tailRoom);
    }
    tails.needsUpdate = this.shadows.instanceMatrix.needsUpdate = true;
    if (trails === 'whole') this.whole ??= this.makeWhole();
    if (this.whole) this.whole.visible = trails === 'whole';
    if (picked !== this.picked) {
      this.picked = picked;
      this.pickedTrail.geometry.dispose();
      this.pickedTrail.geometry = geometryOf(picked ? piecesOf(plan.wholeTrail(picked)) : []);
      this.pickedTrail.material.color.set(picked ? picked.colour : 0);
    }
    renderer.render(this.scene, camera);
  }
}
