const LINE_HEIGHT = 14;
const COLOURS = "paper ink muted lane edge event selected past future between concurrent match cut x y".split(" ");

/** A canvas in CSS pixels, with the page's colours. */
export class Pen {
  constructor(canvas) {
    this.canvas = canvas;
    this.context = canvas.getContext("2d");
  }

  /** Clears the canvas, following any change of size or theme. */
  begin() {
    const { canvas, context } = this;
    const style = getComputedStyle(canvas);
    this.colours = Object.fromEntries(COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`)]));
    this.family = style.fontFamily;
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    const [width, height] = [this.width, this.height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.box(0, 0, this.width, this.height, "paper");
  }

  box(x, y, width, height, colour, opacity = 1) {
    this.context.globalAlpha = opacity;
    this.context.fillStyle = this.colours[colour];
    this.context.fillRect(x, y, width, height);
    this.context.globalAlpha = 1;
  }

  /** Takes x and y in turn. */
  line(points, colour, width, dashes = []) {
    const { context } = this;
    context.beginPath();
    for (let i = 0; i < points.length; i += 2) context.lineTo(points[i], points[i + 1]);
    context.setLineDash(dashes);
    this.finish(null, colour, width);
    context.setLineDash([]);
  }

  arrowhead(x, y, angle, colour) {
    const { context } = this;
    context.beginPath();
    context.moveTo(x, y);
    for (const spread of [-0.42, 0.42])
      context.lineTo(x - 8 * Math.cos(angle + spread), y - 8 * Math.sin(angle + spread));
    this.finish(colour);
  }

  circle(x, y, radius, fill, stroke = null, width = 2) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.finish(fill, stroke, width);
  }

  capsule(x, top, bottom, radius, fill, stroke) {
    this.context.beginPath();
    this.context.roundRect(x - radius, top - radius, 2 * radius, bottom - top + 2 * radius, radius);
    this.finish(fill, stroke, 2);
  }

  finish(fill, stroke = null, width = 1) {
    const { context } = this;
    if (fill) {
      context.fillStyle = this.colours[fill];
      context.fill();
    }
    if (stroke) {
      context.strokeStyle = this.colours[stroke];
      context.lineWidth = width;
      context.stroke();
    }
  }

  /** Writes up to `maxLines` lines that end at y, broken at spaces. */
  paragraph(text, x, y, maxLines, style) {
    const { context } = this;
    context.font = `${style.font} ${this.family}`;
    const lines = [];
    for (const word of text.slice(0, 160).trim().split(/\s+/)) {
      const joined = `${lines.at(-1)} ${word}`;
      if (lines.length === maxLines || (lines.length && context.measureText(joined).width <= style.room)) {
        lines[lines.length - 1] = joined;
      } else {
        lines.push(word);
      }
    }
    lines.reverse().forEach((line, above) => this.text(line, x, y - above * LINE_HEIGHT, style));
  }

  /** Writes one line, shortened to the room, on a halo that keeps it legible across edges. */
  text(text, x, y, { room = 400, colour = "ink", align = "center", font = "12px", halo = true }) {
    const { context } = this;
    context.font = `${font} ${this.family}`;
    context.textAlign = align;
    context.textBaseline = "middle";
    let shown = text.slice(0, 120).replace(/\s+/g, " ");
    const width = context.measureText(shown).width;
    if (width > room) shown = `${shown.slice(0, Math.max(0, (shown.length * room) / width - 2)).trimEnd()}…`;
    if (halo) {
      context.strokeStyle = this.colours.paper;
      context.lineWidth = 3;
      context.lineJoin = "round";
      context.strokeText(shown, x, y, room);
    }
    context.fillStyle = this.colours[colour];
    context.fillText(shown, x, y, room);
  }
}
