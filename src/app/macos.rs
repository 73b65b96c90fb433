//! Two requests that winit does not pass on from macOS: to open files from Finder, and to quit.
//!
//! winit 0.30 panics if its application delegate is replaced, so that delegate is given a subclass that answers them.

#![allow(unsafe_code)]

use std::{
    path::PathBuf,
    ptr::NonNull,
    sync::{
        Mutex, OnceLock,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
};

use block2::RcBlock;
use eframe::egui::{Context, ViewportCommand};
use objc2::{
    MainThreadMarker,
    runtime::{AnyObject, ClassBuilder, Sel},
    sel,
};
use objc2_app_kit::{NSApplication, NSApplicationTerminateReply, NSApplicationWillFinishLaunchingNotification};
use objc2_foundation::{NSArray, NSNotification, NSNotificationCenter, NSURL};

use super::jobs::lock;

static WINDOW: OnceLock<Context> = OnceLock::new();
static TO_OPEN: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static HAS_UNSAVED_LABELS: AtomicBool = AtomicBool::new(false);

/// Call this before the event loop starts: the files that launch Auscult arrive before its window exists.
pub fn listen() {
    let on_launch = RcBlock::new(|_: NonNull<NSNotification>| extend_delegate());
    // SAFETY: the block captures nothing, and AppKit defines the name. The centre keeps the observer.
    unsafe {
        let name = Some(NSApplicationWillFinishLaunchingNotification);
        NSNotificationCenter::defaultCenter().addObserverForName_object_queue_usingBlock(name, None, None, &on_launch);
    }
}

/// Call this in each frame. Gives the files that Finder has asked for since the last.
pub fn attend(window: &Context, has_unsaved_labels: bool) -> Vec<PathBuf> {
    WINDOW.get_or_init(|| window.clone());
    HAS_UNSAVED_LABELS.store(has_unsaved_labels, SeqCst);
    std::mem::take(&mut lock(&TO_OPEN))
}

fn extend_delegate() {
    let Some(main_thread) = MainThreadMarker::new() else { return };
    let Some(delegate) = NSApplication::sharedApplication(main_thread).delegate() else { return };
    let delegate: &AnyObject = (*delegate).as_ref();
    let Some(mut subclass) = ClassBuilder::new(c"AuscultApplicationDelegate", delegate.class()) else { return };
    // SAFETY: both signatures are those of NSApplicationDelegate. The subclass adds no variables and overrides nothing.
    unsafe {
        subclass.add_method(sel!(application:openURLs:), open_urls as extern "C-unwind" fn(_, _, _, _));
        subclass.add_method(sel!(applicationShouldTerminate:), should_terminate as extern "C-unwind" fn(_, _, _) -> _);
        AnyObject::set_class(delegate, subclass.register());
    }
}

extern "C-unwind" fn open_urls(_: &AnyObject, _: Sel, _: &AnyObject, urls: &NSArray<NSURL>) {
    lock(&TO_OPEN).extend(urls.iter().filter_map(|url| url.to_file_path()));
    if let Some(window) = WINDOW.get() {
        window.request_repaint();
    }
}

/// Closing the window saves the labels, or asks. With nothing unsaved, logging out is not held up.
extern "C-unwind" fn should_terminate(_: &AnyObject, _: Sel, _: &AnyObject) -> NSApplicationTerminateReply {
    match WINDOW.get() {
        Some(window) if HAS_UNSAVED_LABELS.load(SeqCst) => {
            window.send_viewport_cmd(ViewportCommand::Close);
            NSApplicationTerminateReply::TerminateCancel
        }
        _ => NSApplicationTerminateReply::TerminateNow,
    }
}
