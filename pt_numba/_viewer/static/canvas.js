// What all drawings share. The colours are those of the report.

export const INK = "#1c2733";
export const MUTED = "#5d6b7a";
export const RULE = "#c9d1d9";
export const PANEL = "#f2f5f8";
export const RATE = "#173f6b";
export const RANGE = "#9fb4cc";
export const UNUSABLE = "#7d8590";
/** @type {Record<string, string>} */
export const LABEL_COLOURS = { N: MUTED, S: "#1f78b4", V: "#c2185b", Q: "#b86200", "?": MUTED };

/** The rows of the trend: a name, a colour, and the kinds of finding in each. */
export const LANES = [
  { name: "Flutter", colour: "#7b3fb5", kinds: ["ventricular_flutter"] },
  { name: "V runs", colour: "#b5179e", kinds: ["vt", "nsvt", "idioventricular"] },
  { name: "Pause", colour: "#c2185b", kinds: ["pause", "discarded_pause"] },
  { name: "AV block", colour: "#8c5a2b", kinds: ["av_block"] },
  { name: "AF", colour: "#3b6fd4", kinds: ["af", "atrial_flutter"] },
  { name: "SVT", colour: "#1f78b4", kinds: ["svt"] },
  { name: "Bradycardia", colour: "#1f8587", kinds: ["bradycardia"] },
  { name: "Tachycardia", colour: "#c96f0a", kinds: ["tachycardia"] },
];

/** @param {string} kind */
export function colourOf(kind) {
  return LANES.find(({ kinds }) => kinds.includes(kind))?.colour ?? UNUSABLE;
}

/** Drawing in CSS pixels, as sharp as the screen allows. Making one clears the canvas. */
export class Pen {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    const [width, height] = [this.width, this.height].map((px) =>
      Math.round(px * devicePixelRatio),
    );
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.context.clearRect(0, 0, this.width, this.height);
    this.context.lineJoin = "bevel";
    this.context.textBaseline = "middle";
  }

  /**
   * @param {number} x @param {number} y @param {number} width @param {number} height
   * @param {string} colour
   */
  box(x, y, width, height, colour, opacity = 1) {
    Object.assign(this.context, { fillStyle: colour, globalAlpha: opacity });
    this.context.fillRect(x, y, width, height);
    this.context.globalAlpha = 1;
  }

  /**
   * Grey and hatched, which needs no colour to be told.
   * @param {number} left @param {number} right @param {number} y @param {number} height
   */
  hatch(left, right, y, height) {
    const [from, to] = [Math.max(left, 0), Math.min(right, this.width)];
    this.box(from, y, to - from, height, UNUSABLE, 0.16);
    this.clipped(from, y, to - from, height, () => {
      for (let x = from - height - ((from - left) % 14); x < to; x += 14) {
        this.line([x, y + height, x + height, y], `${UNUSABLE}44`);
      }
    });
  }

  /** @param {number[]} points x and y in turn; NaN breaks the line @param {string} colour */
  line(points, colour, width = 1, isDashed = false) {
    const { context } = this;
    context.beginPath();
    let isDown = false;
    for (let at = 0; at < points.length; at += 2) {
      const isKnown = Number.isFinite(points[at + 1]);
      if (isKnown && isDown) context.lineTo(points[at], points[at + 1]);
      else if (isKnown) context.moveTo(points[at], points[at + 1]);
      isDown = isKnown;
    }
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    context.setLineDash(isDashed ? [4, 3] : []);
    context.stroke();
  }

  /**
   * @param {string} text @param {number} x @param {number} y
   * @param {{colour?: string, size?: number, bold?: boolean, align?: CanvasTextAlign, halo?: boolean}} [style]
   */
  text(
    text,
    x,
    y,
    { colour = MUTED, size = 11, bold = false, align = "center", halo = false } = {},
  ) {
    const { context } = this;
    context.font = `${bold ? "bold " : ""}${size}px system-ui, sans-serif`;
    if (halo) {
      const { width } = context.measureText(text);
      const left = x - (align === "center" ? width / 2 : align === "right" ? width : 0);
      this.box(left - 3, y - size / 2 - 3, width + 6, size + 5, "white", 0.9);
    }
    Object.assign(context, { fillStyle: colour, textAlign: align });
    context.fillText(text, x, y);
  }

  /**
   * @param {number} x @param {number} y @param {number} width @param {number} height
   * @param {() => void} draw
   */
  clipped(x, y, width, height, draw) {
    this.context.save();
    this.context.beginPath();
    this.context.rect(x, y, width, height);
    this.context.clip();
    draw();
    this.context.restore();
  }
}

/**
 * Returns a function that has `draw` called once, however often it is itself called in one task.
 * A change of the element's size calls it too.
 * @param {HTMLElement} element @param {() => void} draw
 */
export function redrawing(element, draw) {
  let isDue = false;
  const request = () => {
    if (isDue) return;
    isDue = true;
    queueMicrotask(() => {
      isDue = false;
      if (element.clientWidth) draw();
    });
  };
  new ResizeObserver(request).observe(element);
  return request;
}

/** From the element's top left corner. @param {HTMLElement} element @param {MouseEvent} event */
export function pointOf(element, event) {
  const { left, top } = element.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}
