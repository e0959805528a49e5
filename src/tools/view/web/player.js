// The clock, the controls, and which view is shown.
'use strict';

const byId = id => document.getElementById(id);

class Player {
  constructor(plan) {
    Object.assign(this, {plan, time: 0, playing: false, picked: null, hovered: null, stage: byId('stage'), views: {}});
    this.redraw = () => { this.request ??= requestAnimationFrame(now => this.frame(now)); };
    this.panel = new Panel(plan, time => this.stopAt(time));
    this.errands = plan.throughput ? new ErrandChart(plan, time => this.stopAt(time)) : null;
    this.fillIn();
    this.listenToControls();
    this.listenToStage();
    this.show(plan.dimensions === 3 ? 'space' : 'flat');
    new ResizeObserver(this.redraw).observe(this.stage);
    if (plan.fault) this.stopAt(plan.fault.time);
    else this.setPlaying(!matchMedia('(prefers-reduced-motion: reduce)').matches);
  }

  get step() { return this.time / this.plan.step; }

  fillIn() {
    const {plan} = this, speeds = [0.25, 0.5, 1, 2, 4, 8, 16, 32];
    document.body.classList.toggle('still', plan.duration === 0);
    for (const [name, value] of plan.facts) appendTerm(byId('facts'), name, value);
    for (const robot of plan.robots) append(byId('robot'), 'option', robot.name ?? robot.index).value = robot.index;
    for (const speed of speeds) append(byId('speed'), 'option', `${speed}×`).value = speed;
    // A plan should take about half a minute to watch.
    byId('speed').value = speeds.find(speed => speed >= 1 && plan.duration / speed <= 40) ?? 32;
    byId('trails').value = plan.isCrowd ? 'recent' : 'whole';
    byId('scrubber').max = plan.duration;
    if (plan.fault) {
      byId('fault').hidden = byId('fault-tick').hidden = false;
      byId('fault-text').textContent = plan.fault.text;
      byId('fault-tick').style.left = `calc(8px + (100% - 16px) * ${plan.fault.time / plan.duration || 0})`;
    }
  }

  /** Shows the 'flat' or the 'space' view; the first, with a notice, if the second cannot be had. */
  show(kind) {
    let canOrbit = typeof THREE !== 'undefined';
    try {
      if (kind === 'space' && !canOrbit) throw new Error('kite was built without three.js (the package libjs-three)');
      this.views[kind] ??= new (kind === 'space' ? SpaceView : FlatView)(this.plan, this.stage, this.redraw);
    } catch (error) {
      if (kind === 'flat') throw error;
      Object.assign(byId('notice'), {hidden: false, textContent: `This is the view from above: ${error.message}.`});
      this.show(kind = 'flat');
      canOrbit = false;
    }
    this.view = this.views[kind];
    for (const view of Object.values(this.views))
      for (const canvas of view.canvases) canvas.hidden = view !== this.view;
    byId('hint').textContent = this.view.hint;
    Object.assign(byId('switch'), {hidden: !canOrbit, textContent: kind === 'flat' ? '3D' : 'From above',
                                   onclick: () => this.show(kind === 'flat' ? 'space' : 'flat')});
    this.redraw();
  }

  listenToControls() {
    const {plan} = this;
    byId('play').onclick = () => this.setPlaying(!this.playing);
    byId('scrubber').oninput = event => this.stopAt(Number(event.target.value));
    byId('trails').onchange = this.redraw;
    byId('robot').onchange = event => this.pick(plan.robots[event.target.value] ?? null);
    byId('close').onclick = () => this.pick(null);
    byId('fit').onclick = () => this.view.fit();
    byId('fault-show').onclick = () => {
      const robot = plan.robots[plan.fault.robots[0]];
      this.stopAt(plan.fault.time);
      this.view.focus(robot.position(this.step), 10 * robot.reach);
    };
    document.onkeydown = event => {
      const stride = event.shiftKey ? 10 : 1;
      const stepBy = steps => this.stopAt((Math.round(this.step) + steps) * plan.step);
      const action = {
        ' ': byId('play').onclick, ArrowLeft: () => stepBy(-stride), ArrowRight: () => stepBy(stride),
        Home: () => this.stopAt(0), End: () => this.stopAt(plan.duration), Escape: byId('close').onclick,
        f: byId('fit').onclick,
      }[event.key];
      const isTaken = event.target.tagName === 'SELECT' || (event.key === ' ' && event.target.tagName === 'BUTTON');
      if (!action || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
    };
  }

  listenToStage() {
    let pressed = null;
    const {stage} = this, hover = robot => {
      if (robot === this.hovered) return;
      this.hovered = robot;
      stage.classList.toggle('over-robot', Boolean(robot));
      this.redraw();
    };
    stage.onpointerdown = event => { pressed = event; };
    stage.onpointermove = event => hover(event.buttons ? null : this.robotUnder(event));
    stage.onpointerleave = () => hover(null);
    stage.onclick = event => {
      const isDrag = pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > 4;
      if (event.target.tagName === 'CANVAS' && !isDrag) this.pick(this.robotUnder(event));
    };
  }

  robotUnder(event) {
    const {left, top} = this.stage.getBoundingClientRect();
    let nearest = null, least = Infinity;
    for (const robot of this.plan.robots) {
      const position = robot.position(this.step), [x, y] = this.view.project(position);
      const distance = Math.hypot(left + x - event.clientX, top + y - event.clientY);
      if (distance < least && distance < robot.reach * this.view.pixelsAt(position) + 8)
        [nearest, least] = [robot, distance];
    }
    return nearest;
  }

  pick(robot) {
    this.picked = robot;
    byId('robot').value = robot ? robot.index : '';
    this.panel.show(robot);
    this.redraw();
  }

  setPlaying(playing) {
    this.playing = playing && this.plan.duration > 0;
    if (this.playing && this.time >= this.plan.duration) this.time = 0;
    this.lastFrame = null;
    byId('play').classList.toggle('playing', this.playing);
    byId('play').setAttribute('aria-label', this.playing ? 'Pause' : 'Play');
    this.redraw();
  }

  stopAt(time) {
    this.time = clamp(time, 0, this.plan.duration);
    this.setPlaying(false);
  }

  frame(now) {
    this.request = null;
    if (this.playing) {
      // A tab that was hidden goes on from where it was.
      this.time += Math.min((now - (this.lastFrame ?? now)) / 1000, 0.25) * Number(byId('speed').value);
      this.lastFrame = now;
      if (this.time >= this.plan.duration) this.stopAt(this.time);
      this.redraw();
    }
    this.draw();
  }

  draw() {
    const {plan, step, picked, hovered} = this, shown = {step, picked, hovered, trails: byId('trails').value};
    this.view.draw(shown);
    drawMarks(byId('marks'), plan, this.view, shown);
    this.panel.draw(step);
    this.errands?.draw(this.time);
    byId('scrubber').value = this.time;
    const decimals = plan.step < 0.05 ? 2 : 1;
    byId('clock').textContent = `${this.time.toFixed(decimals)} / ${plan.duration.toFixed(decimals)} s`;
  }
}

const player = new Player(new Plan(JSON.parse(byId('data').textContent)));
