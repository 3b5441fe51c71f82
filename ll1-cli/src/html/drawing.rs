//! A parse tree as SVG. Each node gets a strip as wide as all under it, so no two overlap.

use unicode_width::UnicodeWidthStr;

use super::markup::{each, escape};
use super::picture::{Bubble, Class, Picture};

/// Sizes in pixels. The style sheet sets a monospaced font of 13.
const CHARACTER: usize = 8;
const PADDING: usize = 8;
const GAP: usize = 14;
const HEIGHT: usize = 24;
const LEVEL: usize = 54;

/// The middle of the top of a node.
#[derive(Clone, Copy, Default)]
struct Point {
    x: usize,
    y: usize,
}

pub fn draw(picture: &Picture) -> String {
    let (points, width) = lay_out(picture);
    let height = points.iter().map(|point| point.y).max().unwrap_or(0) + HEIGHT + LEVEL;
    let narrowest = width * 3 / 4;
    let branches = each(picture.nodes.iter().zip(&points), |(node, from)| {
        each(&node.children, |&child| {
            format!("M{} {}L{} {}", from.x, from.y + HEIGHT, points[child].x, points[child].y)
        })
    });
    let arrows = each(&picture.dependencies, |&(from, to)| arrow(points[from], points[to], &picture.nodes[to]));
    let nodes = each(picture.nodes.iter().zip(&points), |(node, &at)| label(node, at));
    let legend = "<p>Each dashed arrow carries a value to the action that takes it.</p>\n";
    let legend = if picture.dependencies.is_empty() { "" } else { legend };
    format!(
        "<div class=\"frame\"><svg class=\"tree\" width=\"{width}\" viewBox=\"0 0 {width} {height}\" \
         style=\"min-width: {narrowest}px\" role=\"img\" aria-label=\"Parse tree\">\n\
         <marker id=\"tip\" viewBox=\"0 0 8 8\" refX=\"7\" refY=\"4\" markerWidth=\"6\" markerHeight=\"6\" orient=\"auto\">\
         <path d=\"M0 0L8 4L0 8z\"/></marker>\n<path class=\"branch\" d=\"{branches}\"/>\n{arrows}{nodes}</svg></div>\n{legend}"
    )
}

fn box_width(node: &Bubble) -> usize {
    node.label.width() * CHARACTER + 2 * PADDING
}

/// The place of each node, and the width of the whole.
fn lay_out(Picture { nodes, root, .. }: &Picture) -> (Vec<Point>, usize) {
    let mut strips: Vec<usize> = Vec::new();
    let below = |node: &Bubble, strips: &[usize]| node.children.iter().map(|&child| strips[child]).sum::<usize>();
    for node in nodes {
        strips.push(below(node, &strips).max(box_width(node) + GAP));
    }
    let mut points = vec![Point::default(); nodes.len()];
    points[*root] = Point { x: GAP + strips[*root] / 2, y: GAP };
    for (at, node) in nodes.iter().enumerate().rev() {
        let mut left = points[at].x.saturating_sub(below(node, &strips) / 2);
        for &child in &node.children {
            points[child] = Point { x: left + strips[child] / 2, y: points[at].y + LEVEL };
            left += strips[child];
        }
    }
    (points, strips[*root] + 2 * GAP)
}

fn step(node: &Bubble) -> String {
    each(node.row, |row| format!(" data-step=\"{row}\""))
}

fn label(node: &Bubble, Point { x, y }: Point) -> String {
    let (class, corner) = match node.class {
        Class::Rule => ("rule", 3),
        Class::Token => ("token", 12),
        Class::Action => ("action", 3),
        Class::Error => ("error", 12),
    };
    let (width, detail, text) = (box_width(node), escape(&node.detail), escape(&node.label));
    format!(
        "<g class=\"{class}\"{}><title>{detail}</title>\
         <rect x=\"{}\" y=\"{y}\" width=\"{width}\" height=\"{HEIGHT}\" rx=\"{corner}\"/>\
         <text x=\"{x}\" y=\"{}\">{text}</text></g>\n",
        step(node),
        x.saturating_sub(width / 2),
        y + 16,
    )
}

/// A curve that leaves and enters by the sides that face each other, or hangs under two nodes of one level.
fn arrow(from: Point, to: Point, taker: &Bubble) -> String {
    let bend = LEVEL * 2 / 3;
    let under = |point: Point| (point.y + HEIGHT, point.y + HEIGHT + bend);
    let over = |point: Point| (point.y, point.y.saturating_sub(bend));
    let (start, leaving) = if from.y > to.y { over(from) } else { under(from) };
    let (end, entering) = if from.y < to.y { over(to) } else { under(to) };
    // Branches meet a node in the middle.
    let (x1, x2) = if from.x < to.x { (from.x + 6, to.x - 4) } else { (from.x - 6, to.x + 4) };
    format!("<path class=\"flow\"{} d=\"M{x1} {start}C{x1} {leaving} {x2} {entering} {x2} {end}\"/>\n", step(taker))
}
