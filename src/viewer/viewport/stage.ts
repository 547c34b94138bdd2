import '@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js';
import { DirectionalLight } from '@babylonjs/core/Lights/directionalLight.js';
import { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js';
import { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js';
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { DynamicTexture } from '@babylonjs/core/Materials/Textures/dynamicTexture.js';
import { Texture } from '@babylonjs/core/Materials/Textures/texture.js';
import { Color3 } from '@babylonjs/core/Maths/math.color.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreatePlane } from '@babylonjs/core/Meshes/Builders/planeBuilder.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { Scene } from '@babylonjs/core/scene.js';
import { STUDIO } from '../../sensors/looks.ts';

const BACKDROP = Color3.FromInts(...STUDIO.backdrop);
/** The ground's width, in tiles of ten grid cells. An even number puts a heavy line through the origin. */
const TILES = 100;

function gridTexture(scene: Scene): DynamicTexture {
  const size = 1024;
  const texture = new DynamicTexture('grid', size, scene, true);
  const context = texture.getContext();
  context.fillStyle = `rgb(${STUDIO.floor})`;
  context.fillRect(0, 0, size, size);
  for (let line = 0; line <= 10; line++) {
    const [width, color] = line % 10 === 0 ? [4, STUDIO.heavyLine] : [2, STUDIO.line];
    context.fillStyle = `rgb(${color})`;
    context.fillRect((line * size) / 10 - width / 2, 0, width, size);
    context.fillRect(0, (line * size) / 10 - width / 2, size, width);
  }
  texture.update();
  texture.wrapU = texture.wrapV = Texture.WRAP_ADDRESSMODE;
  texture.uScale = texture.vScale = TILES;
  return texture;
}

/** The studio round the robot: lights, shadows, and a gridded ground that fades into the backdrop. */
export class Stage {
  readonly ground: Mesh;
  readonly shadows: ShadowGenerator;
  readonly #key: DirectionalLight;

  constructor(scene: Scene) {
    scene.clearColor = BACKDROP.toColor4();
    scene.fogColor = BACKDROP;
    scene.fogMode = Scene.FOGMODE_LINEAR;

    const sky = new HemisphericLight('sky', new Vector3(...STUDIO.sky.toward), scene);
    sky.diffuse = new Color3(...STUDIO.sky.color);
    sky.groundColor = new Color3(...STUDIO.sky.below);
    sky.specular = Color3.Black();

    this.#key = new DirectionalLight('key', new Vector3(...STUDIO.key.toward).negate(), scene);
    this.#key.diffuse = new Color3(...STUDIO.key.color);
    this.#key.autoUpdateExtends = false;
    this.shadows = new ShadowGenerator(2048, this.#key);
    this.shadows.usePercentageCloserFiltering = true;
    this.shadows.filteringQuality = ShadowGenerator.QUALITY_MEDIUM;
    this.shadows.bias = 0.001;

    const rim = new DirectionalLight('rim', new Vector3(...STUDIO.rim.toward).negate(), scene);
    rim.diffuse = new Color3(...STUDIO.rim.color);

    const material = new StandardMaterial('ground', scene);
    material.diffuseTexture = gridTexture(scene);
    material.specularColor = Color3.Black();
    this.ground = CreatePlane('ground', { size: TILES }, scene);
    this.ground.rotation.x = Math.PI;
    this.ground.material = material;
    this.ground.receiveShadows = true;
    this.ground.isPickable = false;
    rim.excludedMeshes.push(this.ground);
  }

  /** Sizes the grid and the shadows for things within `radius` of `center`. A grid cell is a power of ten metres. */
  fit(center: Vector3, radius: number): void {
    this.ground.scaling.setAll(10 ** Math.round(Math.log10(radius * 1.5)));
    const reach = 2.5 * radius;
    this.#key.position = center.subtract(this.#key.direction.scale(2 * reach));
    this.#key.shadowFrustumSize = 2 * reach;
    this.#key.shadowMinZ = reach / 2;
    this.#key.shadowMaxZ = 5 * reach;
    this.shadows.normalBias = reach / 300;
  }
}
