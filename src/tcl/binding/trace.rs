//! Rust values that are attached to Tcl variables, unseen by `trace info`.

use std::any::Any;
use std::ffi::{c_char, c_int};
use std::ptr;
use std::rc::Rc;

use tcl_sys::{
    ClientData, TCL_LEAVE_ERR_MSG, TCL_TRACE_DESTROYED, TCL_TRACE_UNSETS, TCL_TRACE_WRITES,
    Tcl_Interp, Tcl_VarTraceProc,
};

use super::{Interp, OK, Obj, contain, stub};
use crate::error::Result;

pub trait Watcher: Any {
    /// The variable has been written or unset. After an unset the watcher is dropped.
    fn changed(&self, interp: &Interp);
}

type Attached = Rc<dyn Watcher>;

impl Interp {
    /// Attaches `watcher` to a variable of the current frame, until that is unset.
    pub fn watch<W: Watcher>(&self, name: &Obj, watcher: Rc<W>) -> Result<()> {
        let flags = (TCL_TRACE_WRITES | TCL_TRACE_UNSETS | TCL_LEAVE_ERR_MSG) as c_int;
        let data = Box::into_raw(Box::<Attached>::new(watcher));
        // SAFETY: the interpreter is live. The box is Tcl's if the call succeeds, and else ours again.
        unsafe {
            if stub!(tcl_TraceVar2(
                self.0,
                name.c_str(),
                ptr::null(),
                flags,
                CALLBACK,
                data.cast()
            )) != OK
            {
                drop(Box::from_raw(data));
                return Err(self.error());
            }
        }
        Ok(())
    }

    /// The watcher that was last attached to a variable of the current frame, if it is a `W`.
    pub fn watcher<W: Watcher>(&self, name: &Obj) -> Option<Rc<W>> {
        // SAFETY: the interpreter is live, and data that is found for our callback is a box from `watch`.
        let attached = unsafe {
            let data = stub!(tcl_VarTraceInfo2(
                self.0,
                name.c_str(),
                ptr::null(),
                0,
                CALLBACK,
                ptr::null_mut()
            ));
            Rc::clone(data.cast::<Attached>().as_ref()?)
        };
        Rc::<dyn Any>::downcast(attached).ok()
    }
}

/// Tcl finds a trace by the address of its callback, and only a static's value is sure to be one address.
static CALLBACK: Tcl_VarTraceProc = Some(changed);

unsafe extern "C" fn changed(
    data: ClientData,
    raw: *mut Tcl_Interp,
    _: *const c_char,
    _: *const c_char,
    flags: c_int,
) -> *mut c_char {
    let data = data.cast::<Attached>();
    // SAFETY: the data is a box from `watch`, which Tcl gives up when it destroys the trace.
    let watcher = unsafe {
        match flags & TCL_TRACE_DESTROYED as c_int {
            0 => Rc::clone(&*data),
            _ => *Box::from_raw(data),
        }
    };
    // There is nobody to tell of an error.
    let _ = contain(move || {
        watcher.changed(&Interp(raw));
        Ok(())
    });
    ptr::null_mut()
}
