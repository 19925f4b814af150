const SPEAKER = '<path d="M4 9.5h3.2L11.5 6v12l-4.3-3.5H4z" fill="currentColor"/>';

/** Icons on a square of 24, stroked in `currentColor`. */
export const ICONS = {
  play: '<path d="M8 5.5v13L18.5 12z" fill="currentColor"/>',
  pause: '<path d="M7.5 6h2v12h-2zM14.5 6h2v12h-2z" fill="currentColor"/>',
  previous: '<path d="M17.5 7v10L10 12z" fill="currentColor"/><path d="M6.5 7v10"/>',
  next: '<path d="M6.5 7v10L14 12z" fill="currentColor"/><path d="M17.5 7v10"/>',
  sound: `${SPEAKER}<path d="M15 9.5a3.5 3.5 0 0 1 0 5M17.5 6.5a7.5 7.5 0 0 1 0 11"/>`,
  muted: `${SPEAKER}<path d="M16 9.5l5 5M21 9.5l-5 5"/>`,
  subtitles: '<rect x="3" y="5.5" width="18" height="13" rx="2.5"/><path d="M7 11.5h2M12 11.5h5M7 15h6M16 15h1"/>',
  speed: '<path d="M6 18.5a8.5 8.5 0 1 1 12 0M12 13l3.5-4.5"/><circle cx="12" cy="13" r="1.2" fill="currentColor"/>',
  quality:
    '<path d="M4.5 8h8M17.5 8h2M4.5 16h2M11.5 16h8"/><circle cx="15" cy="8" r="2.4"/><circle cx="9" cy="16" r="2.4"/>',
  note:
    '<path d="M9.5 17V6.5l9-2V15"/><circle cx="7.3" cy="17" r="2.2" fill="currentColor"/><circle cx="16.3" cy="15" r="2.2" fill="currentColor"/>',
  titles: '<path d="M4.5 5h5.5v5.5H4.5zM14 5h5.5v5.5H14zM4.5 14h5.5v5.5H4.5zM14 14h5.5v5.5H14z"/>',
  fullscreen: '<path d="M4.5 9.5V5H9M15 5h4.5v4.5M19.5 14.5V19H15M9 19H4.5v-4.5"/>',
  window: '<path d="M9 5v4.5H4.5M19.5 9.5H15V5M15 19v-4.5h4.5M4.5 14.5H9V19"/>',
  float: '<rect x="3" y="5.5" width="18" height="13" rx="2.5"/><path d="M12.5 12h5v3.5h-5z" fill="currentColor"/>',
  lock:
    '<rect x="6" y="11" width="12" height="8.5" rx="1.5" fill="currentColor"/><path d="M8.5 11V8a3.5 3.5 0 0 1 7 0v3"/>',
  tick: '<path d="M6.5 12.5l3.7 3.7 7.3-8" stroke-width="2.6"/>',
} as const;

/** The name of an icon. */
export type Icon = keyof typeof ICONS;
