from common.web.navigation import set_aside

set_aside("attachments", "jobs")
