//! Yew components that draw a plan comparison, in the browser and on the server.
