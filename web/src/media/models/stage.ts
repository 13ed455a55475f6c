import {
  Box3,
  DirectionalLight,
  Group,
  HemisphereLight,
  Light,
  Mesh,
  NeutralToneMapping,
  type Object3D,
  PerspectiveCamera,
  PMREMGenerator,
  Scene,
  Sphere,
  Texture,
  Vector3,
  WebGLRenderer,
} from 'three';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';

const FIELD_OF_VIEW = 30;
const LOOKED_FROM = new Vector3(0.75, 0.5, 1).normalize();

function free(object: Object3D): void {
  object.traverse((part) => {
    if (!(part instanceof Mesh)) return;
    part.geometry.dispose();
    for (const material of [part.material].flat()) {
      for (const value of Object.values(material)) if (value instanceof Texture) value.dispose();
      material.dispose();
    }
  });
}

/** The object in the middle, scaled to a radius of 1, and without lights of its own. */
function fitted(object: Object3D): Group {
  const box = new Box3().setFromObject(object, true);
  const { center, radius } = box.getBoundingSphere(new Sphere());
  if (box.isEmpty() || !(radius > 0)) throw new Error('It has nothing to draw.');
  object.traverse((part) => {
    if (part instanceof Light) part.visible = false;
  });
  const group = new Group().add(object);
  group.scale.setScalar(1 / radius);
  group.position.copy(center).divideScalar(-radius);
  return group;
}

function rendererOn(canvas: HTMLCanvasElement): WebGLRenderer {
  const context = canvas.getContext('webgl2', { antialias: true, preserveDrawingBuffer: true });
  if (!context) throw new Error('This browser has WebGL turned off.');
  return Object.assign(new WebGLRenderer({ canvas, context, alpha: true }), {
    toneMapping: NeutralToneMapping,
  });
}

/** A lit room with a camera, for one model at a time. */
export class Stage {
  readonly camera = new PerspectiveCamera(FIELD_OF_VIEW, 1, 0.02, 100);
  readonly #renderer: WebGLRenderer;
  readonly #scene = new Scene();
  #shown: Group | undefined;

  constructor(canvas: HTMLCanvasElement) {
    this.#renderer = rendererOn(canvas);
    this.#renderer.setClearAlpha(0);
    // Metal is black unless it has something to mirror.
    const room = new PMREMGenerator(this.#renderer).fromScene(new RoomEnvironment(), 0, 0.1, 100, {
      size: 32,
    });
    Object.assign(this.#scene, { environment: room.texture, environmentIntensity: 0.45 });
    const lamp = new DirectionalLight(0xfff4e5, 1.9);
    lamp.position.set(-2, 3, 0);
    this.#scene.add(this.camera.add(lamp), new HemisphereLight(0xffffff, 0x444a55, 0.6));
  }

  resize(width: number, height: number): void {
    this.#renderer.setSize(width, height, false);
    this.camera.aspect = width / height;
    // In an upright frame it is the width that limits.
    this.camera.zoom = Math.min(1, this.camera.aspect);
    this.camera.updateProjectionMatrix();
  }

  show(object: Object3D): void {
    this.clear();
    this.#shown = fitted(object);
    this.#scene.add(this.#shown);
    this.camera.position.copy(LOOKED_FROM).divideScalar(Math.sin((FIELD_OF_VIEW * Math.PI) / 360));
    this.camera.lookAt(0, 0, 0);
  }

  render(): void {
    this.#renderer.render(this.#scene, this.camera);
  }

  clear(): void {
    if (this.#shown) free(this.#shown.removeFromParent());
  }

  /** A page may hold only a few WebGL contexts, so this one is given back at once. */
  end(): void {
    this.clear();
    this.#renderer.dispose();
    this.#renderer.forceContextLoss();
  }
}
