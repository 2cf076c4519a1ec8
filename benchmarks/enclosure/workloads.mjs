// Real packages at their usual work. The benchmark times these, and a test compares their results.
import glob from "fast-glob";
import Handlebars from "handlebars";
import yaml from "js-yaml";
import _ from "lodash";
import MarkdownIt from "markdown-it";
import { marked } from "marked";
import Mustache from "mustache";
import Papa from "papaparse";
import { PNG } from "pngjs";
import semver from "semver";

export const parseYaml = (text) => yaml.load(text);
export const renderMarked = (text) => marked.parse(text);
export const renderMarkdownIt = (text) => new MarkdownIt({ linkify: true }).render(text);
export const renderHandlebars = (template, json) => Handlebars.compile(template)(JSON.parse(json));
export const renderMustache = (template, json) => Mustache.render(template, JSON.parse(json));
export const parseCsv = (text) => Papa.parse(text, { header: true, dynamicTyping: true }).data;
export const pickVersions = (list, range) =>
  list
    .split(" ")
    .filter((version) => semver.satisfies(version, range))
    .join(" ");
export const countWords = (text) => _.countBy(_.words(text), _.camelCase);
export const findFiles = (folder) => glob.sync("**/*.md", { cwd: folder }).sort();
export const decodePng = (bytes) => PNG.sync.read(bytes).data;
export const encodePng = (data, width, height) => PNG.sync.write({ data, width, height });
