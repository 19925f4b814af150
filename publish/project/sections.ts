import { analyticsSection } from "./analytics.ts";
import { hotspotsSection } from "./hotspots.ts";
import { brandingSection, startupSection } from "./presentation.ts";
import { questionnaireSection } from "./questionnaire.ts";
import { rulesSection } from "./rules.ts";
import type { Section } from "./section.ts";
import { translationsSection } from "./translations.ts";
import { webControlSection } from "./web-control.ts";

/** What a project file may hold beside its titles and codes. After a change, run `deno task generate`. */
export const SECTIONS: readonly Section[] = [
  brandingSection,
  startupSection,
  hotspotsSection,
  questionnaireSection,
  rulesSection,
  webControlSection,
  analyticsSection,
  translationsSection,
];
