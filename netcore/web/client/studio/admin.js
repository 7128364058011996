export class AdminView { element = document.createElement("div"); async show() {} async refresh() {} }
