/**
 * All that a viewer can read. `{name}` stands for a value. No text depends on a number's plural form, and each is a
 * whole sentence or label, so that a translation can order its words freely. Projects override texts by their keys,
 * so a key is never renamed.
 */
export const ENGLISH = {
  // Buttons that several screens have.
  back: "Back",
  close: "Close",
  done: "Done",
  continue: "Continue",
  ok: "OK",
  skip: "Skip",
  yes: "Yes",
  no: "No",
  noThanks: "No, thanks",

  // The bar.
  play: "Play",
  pause: "Pause",
  previousTitle: "Previous title",
  nextTitle: "Next title",
  mute: "Mute",
  soundOn: "Sound on",
  soundOff: "Sound off",
  volume: "Volume",
  volumeAt: "Volume {percent}%",
  speed: "Speed",
  speedAt: "Speed {rate}×",
  position: "Position",
  fullscreen: "Full screen",
  window: "Window",
  needsCode: "needs a code",
  withKey: "{label} ({key})",
  // On a terminal, where a button is a short word.
  shortMuted: "mute",
  shortVolume: "vol",
  shortTracks: "subs",
  shortQuality: "quality",
  shortTitles: "titles",

  // Short messages.
  lastTitle: "This is the last title",
  noSubtitles: "This title has no subtitles",
  noOtherSound: "This title has no other sound",
  subtitlesAre: "Subtitles: {name}",
  subtitlesAreOff: "Subtitles: off",
  subtitleSizeIs: "Subtitle size {percent}%",
  subtitleDelayIs: "Subtitle delay {seconds} s",
  soundIs: "Sound: {name}",
  savedAs: "Saved as {file}.",
  noPicture: "There is no picture to save",
  skipped: "Something is damaged or missing, and is skipped.",
  noBrowser: "No browser could be started. The address is {url}",
  notOpened: "{name} could not be opened.",

  // The title menu, and coming back.
  splash: "",
  titles: "Choose a title",
  locked: "locked",
  finished: "finished",
  watched: "{percent}% watched",
  rememberPlace: "Remember where I stop, my languages and volume on this computer",
  resumeHeading: "Welcome back",
  resumeText: "You stopped “{title}” at {time}.",
  resume: "Go on from there",
  restart: "Start over",

  // Unlocking.
  unlockHeading: "Keep watching",
  unlockText: "That was the free part of “{title}”. Enter your code to go on from here.",
  lockedText: "Enter your code to watch “{title}”.",
  code: "Your code",
  rememberCode: "Remember my code, place, languages and volume on this computer",
  unlock: "Unlock",
  unlocked: "Unlocked. Enjoy!",
  enterCode: "Enter a code",
  previewAgain: "Free part again",
  otherTitles: "Titles",
  buy: "No code yet? Scan this with your phone, or go to",
  codeEmpty: "Type or paste your code here.",
  codeForOthers: "This code opens other titles, but not “{title}”.",

  // The end.
  endHeading: "Thank you for watching",
  replay: "Watch again",
  link: "There is more online",
  offline: "You seem to be offline. There is more here",

  // Subtitles and sound.
  tracks: "Subtitles and sound",
  subtitles: "Subtitles",
  subtitleSize: "Subtitle size",
  subtitlesOff: "Off",
  sound: "Sound",
  trackNumber: "Track {number}",

  // The renditions of a stream, and a live one.
  quality: "Quality",
  qualityAuto: "Automatic",
  qualityAutoNow: "Automatic (now {name})",
  megabits: "{rate} Mbit/s",
  live: "Live",

  // The list of keys: first the names of keys, then what they do.
  keys: "Keys",
  keySpace: "Space",
  keyLeftRight: "Left, Right",
  keyUpDown: "Up, Down",
  keyPages: "Page Up, Down",
  keyCommaStop: "Comma, full stop",
  keyShift: "Shift",
  keyEnter: "Enter",
  keyBackspace: "Backspace",
  keyEscape: "Escape",
  doesPause: "Pause and play",
  doesSeek: "{seconds} seconds back and on",
  doesJump: "Go to 0% to 90%",
  doesSkip: "Previous and next title",
  doesSkipOrSeek: "Previous and next title; with one title, 5 seconds",
  doesFullscreen: "Full screen (or a double click)",
  doesStep: "One frame back and on",
  doesSpeed: "Slower, faster, normal speed",
  doesChapter: "Previous and next chapter",
  doesTracks: "Next subtitles, next sound",
  doesSubtitleSize: "Smaller and larger subtitles",
  doesSubtitleDelay: "Subtitles earlier and later",
  doesScreenshot: "Save a screenshot",
  doesFocus: "Move between the controls, and press one",
  doesInfo: "Information about the video",
  doesKeys: "This list",
  doesEscape: "Close a screen, leave full screen, or quit",
  doesEscapeClassic: "Close a screen, or quit",

  // Information about the video.
  infoTitle: "Title",
  infoContainer: "Container",
  infoVideo: "Video",
  infoSize: "Size",
  infoRate: "Rate",
  infoSound: "Sound",
  infoRenderer: "Renderer",
  infoFrames: "Frames",
  shownIn: "{size}, shown in {shown}",
  frameRate: "{rate} frames a second",
  infoSpeed: "speed {rate}×",
  kilobits: "{count} kbit/s",
  hertz: "{count} Hz",
  channels: "{count} ch",
  framesShown: "{shown} shown, {dropped} dropped",

  // Questions that start on No.
  linkHeading: "Open this link?",
  linkYes: "Open it",
  runHeading: "Start a program?",
  runText: "The publisher would like to start “{program}”. A program can do anything on this computer that you can.",
  runYes: "Start it",
  pageHeading: "Open the publisher's page?",
  pageText:
    "“{name}” has a page at {host}. Opened in your browser, it can control this player and see what it plays. It cannot read your files.",
  pageYes: "Open the page",

  // Forms.
  optional: "{label} (optional)",
  needsAnswer: "This needs an answer.",
  noRoom: "There is no room for more.",
  notTypable: "That cannot be typed here.",
  takesNumber: "This takes a number.",
  fillIn: "Fill this in.",
  chooseOne: "Choose one.",
  chooseSome: "Choose at least one.",
  chooseOnlyOne: "Choose only one.",
  chooseFromList: "Choose from the list.",
  answerAsText: "Give one answer, as text.",
  answerOnce: "Give only one answer.",
  tooLong: "Use at most {most} characters. This has {length}.",
  enterAddress: "Enter an address such as name@example.org.",
  ambiguousNumber: "That can be read two ways. Write {whole}, or {fraction} for a fraction.",
  enterNumber: "Enter a number{range}.",
  enterWholeNumber: "Enter a whole number{range}.",
  rangeBetween: " from {min} to {max}",
  rangeAtLeast: ", {min} or more",
  rangeAtMost: ", {max} at most",
  rangeShorter: " with fewer digits",

  // The questionnaire.
  questionsHeading: "A few questions",
  sendAnswers: "Send answers",
  answersGo:
    "Answering is up to you. Your answers go to the publisher at {host}, and are kept on this computer. Press {key} during playback to change or erase them.",
  answersStay:
    "Answering is up to you. Your answers stay on this computer. Press {key} during playback to change or erase them.",
  answersStayOrMail:
    "Answering is up to you. Your answers stay on this computer, unless you choose to mail them. Press {key} during playback to change or erase them.",
  thanks: "Thank you",
  nowYours: "Now yours to watch: {titles}.",
  answersWait: "The publisher cannot be reached now. Your answers wait here, and go when there is a connection.",
  canMail: "You can send them as a sealed e-mail to {address}.",
  canAlsoMail: "You can also send them as a sealed e-mail to {address}.",
  replyBringsCode: "Its reply brings a code: press {key} to enter that.",
  writeMail: "Write the e-mail",
  saveMail: "Save it as a file",
  openInMail: "Open it in any mail program.",
  answersSent: "Your answers have been sent, and there is more to watch.",

  // Consent, and the viewer's data.
  shareHeading: "Share what you watch?",
  shareText:
    "The publisher at {host} would learn which parts are watched, paused and replayed, what is clicked, and how well it plays. It is anonymous: nothing in it names you or this computer.",
  shareNotice:
    "Everything plays either way. Your choice is kept on this computer: press {key} during playback to change it.",
  privacy: "Privacy notice",
  shareQuestion: "Share what you watch with the publisher?",
  shareAnonymously: "Yes, anonymously",
  shareLinked: "Yes, together with my answers",
  data: "Your data",
  answerQuestions: "Answer the questions",
  changeAnswers: "Change my answers",
  mailAnswers: "Mail my answers",
  replyCode: "The code from the publisher's reply",
  saveCopy: "Save a copy",
  erase: "Erase my data",
  eraseHeading: "Erase your data?",
  eraseText: "Your answers and what you have watched are erased, here and on the publisher's server. Your codes stay.",
  eraseYes: "Erase it",
  erased: "Your data is erased.",
  erasedButMailed: "If you mailed answers, ask {address} to erase {profile}.",
  tryLater: "Please try again later.",

  // Trouble.
  interrupted: "Paused",
  connectionLost: "The connection is lost. The video goes on when it is back.",
  mediumLost: "The disc or drive cannot be read. Put it back, and the video goes on.",
  serverLost: "The licence server cannot be reached. The video goes on when it is back.",
  qualityHeading: "This computer cannot keep up",
  qualityText: "Some pictures are skipped. Closing other programs, or a smaller window, may help.",
  errorHeading: "This video cannot be played",
  errorCode: "Error code: {code}",
  // For an error whose code has no text, by its kind.
  damaged: "This copy is damaged. Copy or download it again, or ask whoever gave it to you for a new one.",
  unreadable: "It cannot be read, or is in a format that cannot be played.",
  refused: "It is locked, and cannot be opened now.",
  unavailable: "This computer lacks something that the player needs.",
  failed: "Something went wrong.",

  // Errors, by their code. The licence server sends these same English texts.
  "code-mistyped": "The code is mistyped. Check it and type it again.",
  "code-wrong": "The code is typed correctly, but it opens nothing here.",
  "code-unknown": "This code is unknown. Check that it is the code for this video.",
  "code-revoked": "This code has been revoked by the publisher.",
  "code-expired": "This code has expired.",
  "code-bound": "This code is bound to another player. Use it there, or ask the publisher to free it.",
  "code-not-for-title": "This code is for another title.",
  "code-used-up": "This code is used up: it has no plays left.",
  "code-out-of-time": "This code is used up: it has no minutes left.",
  "code-in-use": "This code is in use on another player. Close that one, or wait a minute if it has crashed.",
  "too-many-guesses": "This code is unknown, and too many wrong ones have been tried from this address.",
  "too-many-sessions": "This code has been used too often in a short time. Wait a moment.",
  "too-many-requests": "Too much has come from this address. Try again shortly.",
  "reel-unknown": "The publisher's server does not know this video yet.",
  "server-unreachable": "The publisher's server cannot be reached. Check the connection and this computer's date.",
  "title-locked": "This title needs a code.",
  "wrong-publisher": "It does not come from the publisher of this player. Use the player that came with it.",
  "reel-version": "It needs a newer player.",
  "not-found": "The file cannot be found.",
  "not-seekable": "This stream cannot be wound back or on.",
  "write-failed": "The file cannot be saved.",

  // The web player.
  controls: "Controls",
  pictureInPicture: "Picture in picture",
  tryAgain: "Try again",
  storageRefused:
    "This browser lets the page store nothing, so it remembers only until you close it. To change that, allow site data in the browser's settings.",
  pageIncomplete:
    "The player's files are missing or damaged. If this came as a zip file, extract all of it first, and open index.html in the new folder. Otherwise copy all the files again.",
  browserTooOld: "If that does not help, this browser may be too old. Try a current Chrome, Edge, Firefox or Safari.",
  needsScripts: "This video needs JavaScript. Allow it for this page, and load the page again.",
  "browser-lacks":
    "This browser cannot play this video. Try a current Chrome, Edge, Firefox or Safari, or ask the publisher for a version for browsers.",
  "part-missing":
    "A file of this video is missing. If this came as a zip file, extract all of it first. Otherwise copy all the files again.",

  // A carrier's read-me.
  startWeb: "Open index.html. It plays in your browser, on any computer.",
  startLinux: 'Start play.sh: right-click it and choose "Run as a Program", or type in a terminal:  sh play.sh',
  startMac: "Double-click play.command. If macOS refuses, allow it under Privacy & Security in System Settings.",
  startWindows: "Double-click play.cmd.",
  unpackFirst: "If this came as a zip file, unpack all of it first.",
  madeFor: "It is made for {system}.",
  whatIsStored:
    "Nothing is installed. The player keeps your code, place, languages and volume on this computer only if you leave “Remember” ticked.",
  whatChoicesAreStored: "What you answer to the publisher's questions, a no too, is kept so that you are asked once.",
  whatSeatIsStored: "An online code also keeps a random number here, by which the server knows this player.",
  allKeys: "All the keys",
  pulledOut: "If the disc or stick is pulled out, the video pauses, and goes on when you put it back.",
  freeSoftware: 'The player is free software: see the folder "licences".',
} as const;

/** The name of a text. */
export type Key = keyof typeof ENGLISH;

/** The texts of another language. One that is left out stays English. */
export type Translation = Readonly<Partial<Record<Key, string>>>;
